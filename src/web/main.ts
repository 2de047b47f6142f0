import { debounceTime, startWith, Subject } from 'rxjs';
import { PATTERNS } from '../report/charts/gantt.js';
import { SHARED_STYLE } from '../report/charts/style.js';
import { Background } from './background.js';
import { find, onClick, setAvailable, show } from './dom.js';
import { Editor } from './editor.js';
import { newlyGiven, recall, remember, takeLinked } from './source.js';
import { Tabs } from './tabs.js';
import { connectToolbar, notify, refreshToolbar, SCENARIOS } from './toolbar.js';
import { algorithmView } from './views/algorithm-view.js';
import { networkView } from './views/network-view.js';
import { rehearseView } from './views/rehearse-view.js';
import { RunView } from './views/run-view.js';
import { VerdictView } from './views/verdict-view.js';

const TYPING_PAUSE_MS = 150;

// First, so that the page's own styles build on it.
document.head.prepend(Object.assign(document.createElement('style'), { textContent: SHARED_STYLE }));
show(document.body.appendChild(document.createElement('div')), PATTERNS);

const runView = new RunView(find('#run'), false);
const tabs: Tabs = new Tabs({
  network: networkView(find('#network')),
  run: runView,
  nature: new RunView(find('#nature'), true),
  algorithm: algorithmView(find('#algorithm')),
  rehearse: rehearseView(find('#rehearse'), (settings) => {
    tabs.select('run');
    runView.replay(settings);
  }),
});

const given = await newlyGiven();
const linked = await takeLinked().catch((error: Error) => error);
const first =
  (linked instanceof Error ? undefined : linked) ??
  given ??
  recall('shown') ??
  recall('edited') ??
  SCENARIOS.find(({ file }) => file === 'rover.yaml')!;

const changes = new Subject<void>();
const checker = new Background();
const editor = new Editor(find('#editor'), first, textChanged);
const verdict = new VerdictView(editor);

function textChanged(edited: boolean): void {
  const { source, history } = editor;
  const saved = remember('shown', source) && (!edited || remember('edited', source));
  refreshToolbar(source);
  if (!saved) notify(new Error('The browser cannot keep this text over a reload. Download it to keep it.'));
  show(find('#file'), source.file);
  setAvailable(find('#undo'), history.undo);
  setAvailable(find('#redo'), history.redo);
  verdict.invalidate();
  changes.next();
}

async function checkText(): Promise<void> {
  const { source } = editor;
  const outcome = await checker.ask('check', source).catch((error: Error) => error);
  // Another check is on its way.
  if (source.text !== editor.source.text) return;
  if (outcome instanceof Error) verdict.showError(outcome);
  else verdict.showVerdict(outcome);
  tabs.setPlan(outcome instanceof Error ? undefined : outcome);
}

connectToolbar(editor);
find('#undo').onclick = () => editor.undo();
find('#redo').onclick = () => editor.redo();
onClick(document.body, 'line', (line) => editor.goTo(line));
textChanged(false);
if (linked instanceof Error) notify(linked);
changes.pipe(debounceTime(TYPING_PAUSE_MS), startWith(undefined)).subscribe(() => void checkText());
