// The playground: a page with a plan editor and tabs that explain and rehearse the plan.
//
// The editor's text is the only copy of the plan. Each change is checked in a Web Worker (worker/), and the result
// goes to the verdict panel (editor/) and to the visible tab (views/). Fixes and sliders work by editing the text.
// The project view (project/) forecasts the same text, and edits only the options with which it is read.
// The functions in draw/ turn data into escaped markup, and store/ keeps edits and links. Nothing is sent to a
// server.

import { debounceTime, Subject } from 'rxjs';
import { PATTERNS, SHARED_STYLE } from '../report/charts/style.js';
import { Background } from './background.js';
import { find, notify, onClick, show } from './dom.js';
import { Editor } from './editor/editor.js';
import { ReadingForm } from './editor/reading-form.js';
import { Verdict } from './editor/verdict.js';
import { LessonView } from './lesson/lesson-view.js';
import { isProject } from './project/is-project.js';
import { ProjectView } from './project/project-view.js';
import { SCENARIOS } from './store/examples.js';
import { formatState, parseState, takeSharedLink } from './store/link.js';
import { deserialise, isSameSource, serialise, type Source } from './store/source.js';
import { discard, draftOf, drafts, fetchGivenPlan, recall, remember, saveEdit } from './store/storage.js';
import { Tabs } from './tabs.js';
import { connectToolbar, refreshMenu } from './toolbar.js';
import { AlgorithmView } from './views/algorithm-view.js';
import { BoundsView } from './views/bounds-view.js';
import { NatureView } from './views/nature-view.js';
import { NetworkView } from './views/network-view.js';
import { RehearseView } from './views/rehearse-view.js';
import { RunView } from './views/run-view.js';

const TYPING_PAUSE_MS = 150;
/** A text of more characters is saved only after a pause, since saving it would hold up each key press. */
const LARGE_TEXT = 200_000;
const SAVING_PAUSE_MS = 1000;
const DEFAULT_SCENARIO = SCENARIOS.find(({ file }) => file === 'rover.yaml')!;

// The shared styles go first, so that the page's own styles override them.
document.head.prepend(Object.assign(document.createElement('style'), { textContent: SHARED_STYLE }));
show(find('#patterns'), PATTERNS);

const given = await fetchGivenPlan();
const linked = await takeSharedLink().catch((error: Error) => void setTimeout(() => notify(error)));
const own = linked?.source ?? given ?? deserialise(recall('shown')) ?? drafts()[0]?.source;

const changes = new Subject<void>();
const checker = new Background();
/** Whether the check was put off, because the view on show has no use for it. A large schedule takes long to check. */
let isUnchecked = false;
const editor = new Editor(find('#editor'), own ?? DEFAULT_SCENARIO, textChanged);
const verdict = new Verdict(editor);
const reading = new ReadingForm(editor);
const tabs: Tabs = new Tabs(
  {
    lesson: new LessonView(find('#lesson'), (source) => open(source, false)),
    project: new ProjectView(find('#project'), editor),
    network: new NetworkView(find('#network')),
    bounds: new BoundsView(find('#bounds'), (move) => verdict.move(move)),
    run: new RunView(find('#run')),
    nature: new NatureView(find('#nature')),
    algorithm: new AlgorithmView(find('#algorithm')),
    rehearse: new RehearseView(
      find('#rehearse'),
      () => editor.source,
      (settings) => {
        tabs.goTo({ ...settings, tab: 'run', editor: tabs.state.editor });
        find('#run-tab').focus();
      },
    ),
  },
  () => {
    refreshMenu(visibleSource());
    if (tabs.needsVerdict && isUnchecked) void checkText();
  },
);

/** The editor's source, unless the lesson, which hides the editor, is showing. */
const visibleSource = (): Source | undefined => (tabs.current === 'lesson' ? undefined : editor.source);

function open(source: Source, asProject = tabs.current === 'project'): void {
  editor.open(source);
  if (asProject) tabs.select('project');
  else if (!tabs.needsVerdict) tabs.select('network');
}

async function followLink(): Promise<void> {
  const link = await takeSharedLink();
  if (link?.source) {
    tabs.reset();
    editor.open(link.source);
  }
  if (link) tabs.goTo(link.state);
}

/** The change that has not been saved yet. `before` is the source before the first edit, if there was an edit. */
let unsaved: { source: Source; before?: Source; timer?: ReturnType<typeof setTimeout> } | undefined;

function save(): void {
  if (!unsaved) return;
  const { source, before, timer } = unsaved;
  clearTimeout(timer);
  unsaved = undefined;
  const saved = [remember('shown', serialise(source)), !before || saveEdit(before, source)];
  if (saved.includes(false)) {
    const remedy =
      tabs.current === 'project' ? 'Save the ranges and the risks to keep them.' : 'Download it to keep it.';
    notify(new Error(`The browser has no room to keep this plan for later. ${remedy}`));
  }
  // If undoing has restored a built-in scenario, there is no draft to keep.
  if (SCENARIOS.some((scenario) => isSameSource(scenario, source))) discard(source);
  const isDraft = draftOf(source) !== undefined;
  for (const button of document.querySelectorAll<HTMLElement>('[data-discard]')) button.hidden = !isDraft;
  refreshMenu(visibleSource());
}

function textChanged(beforeEdit?: Source): void {
  const { source, history } = editor;
  notify(null);
  if (!beforeEdit) save();
  clearTimeout(unsaved?.timer);
  unsaved = { source, before: unsaved?.before ?? beforeEdit };
  if (source.text.length > LARGE_TEXT) unsaved.timer = setTimeout(save, SAVING_PAUSE_MS);
  else save();

  show(find('#file'), source.file);
  find('#undo').ariaDisabled = String(!history.undo);
  find('#redo').ariaDisabled = String(!history.redo);
  verdict.invalidate();
  tabs.setPlan('being checked');
  // Only typing needs a pause before its check.
  if (beforeEdit) changes.next();
  else void checkText();
}

async function checkText(): Promise<void> {
  isUnchecked = !tabs.needsVerdict;
  if (isUnchecked) return checker.cancel();
  const { source } = editor;
  const outcome = await checker.ask('checkSource', source).catch((error: Error) => error);
  // The text changed during the check, so another check will follow.
  if (!isSameSource(source, editor.source)) return;
  if (outcome instanceof Error) verdict.showError(outcome);
  else verdict.showVerdict(outcome);
  reading.show(outcome);
  tabs.setPlan(outcome instanceof Error ? 'none' : outcome);
}

connectToolbar(open, editor, () => ({ source: visibleSource(), state: tabs.state }));
onClick(document.body, 'discard', () => {
  save();
  discard(editor.source);
  editor.open(SCENARIOS.find(({ file }) => file === editor.source.file) ?? DEFAULT_SCENARIO);
  notify('That edit is discarded. Undo brings it back.');
});
onClick(document.body, 'line', (line) => {
  tabs.hideEditor(false);
  editor.goTo(Number(line));
});
window.addEventListener('hashchange', () => void followLink().catch(notify));
window.addEventListener('pagehide', () => {
  save();
  remember('place', formatState(tabs.state));
});

const place = given ? null : recall('place');
const firstTab = (): string => (!own ? 'lesson' : isProject(own) ? 'project' : 'network');
tabs.goTo(linked?.state ?? (place === null ? { tab: firstTab() } : parseState(place)));
textChanged();
changes.pipe(debounceTime(TYPING_PAUSE_MS)).subscribe(() => void checkText());
document.body.classList.remove('loading');
find('#loading').remove();
