import { autocompletion } from '@codemirror/autocomplete';
import {
  defaultKeymap,
  history,
  historyKeymap,
  invertedEffects,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import {
  Compartment,
  type EditorState,
  type Extension,
  type Range,
  StateEffect,
  StateField,
  type Text,
} from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  lineNumbers,
  type ViewUpdate,
  WidgetType,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { syntaxOf } from '../../formats/syntax.js';
import { printable } from '../../report/text/layout.js';
import { type ReadOptions, readingOf, type Source } from '../store/source.js';
import { completionsAfter } from './completion.js';

type About = Omit<Source, 'text'>;

const HEAD_LENGTH = 2 ** 14;
const setAbout = StateEffect.define<About>();
const language = new Compartment();
const YAML = yaml();

/** Holds the file's name and read options in the editor's history, so that undoing an "open" restores them too. */
const aboutField = StateField.define<About>({
  create: () => ({ file: '' }),
  update: (about, { effects }) => effects.findLast((effect) => effect.is(setAbout))?.value ?? about,
  provide: (field) =>
    invertedEffects.of(({ effects, startState }) =>
      effects.some((effect) => effect.is(setAbout)) ? [setAbout.of(startState.field(field))] : [],
    ),
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--dim)' },
  { tag: tags.propertyName, color: 'var(--decided)' },
  { tag: tags.punctuation, color: 'var(--dim)' },
]);

const syntaxIn = ({ doc }: EditorState): string => syntaxOf(doc.sliceString(0, HEAD_LENGTH));
const languageOf = (syntax: string): Extension => (['yaml', 'json'].includes(syntax) ? YAML : []);

/** The text of each document, since joining the lines of a large file is too slow to repeat for every key press. */
const texts = new WeakMap<Text, string>();

function sourceIn(state: EditorState): Source {
  if (!texts.has(state.doc)) texts.set(state.doc, state.doc.toString());
  return { ...state.field(aboutField), text: texts.get(state.doc)! };
}

export class Editor {
  /** The names that completion offers for keys such as `from`, `to` and `after`. */
  names: Parameters<typeof completionsAfter>[1] = { events: [], activities: [] };
  private readonly view: EditorView;

  /** `onChange` receives the source as it was before an edit. It receives nothing when another source is opened. */
  constructor(parent: HTMLElement, { text, ...about }: Source, onChange: (beforeEdit?: Source) => void) {
    const listen = ({ docChanged, transactions, startState }: ViewUpdate): void => {
      const isAbout = transactions.some(({ effects }) => effects.some((effect) => effect.is(setAbout)));
      if (docChanged || isAbout) onChange(docChanged && isAbout ? undefined : sourceIn(startState));
    };
    const completion = autocompletion({
      icons: false,
      override: [
        ({ state, pos, explicit }) =>
          syntaxIn(state) === 'yaml' ? completionsAfter(state.sliceDoc(0, pos), this.names, explicit) : null,
      ],
    });
    this.view = new EditorView({
      parent,
      doc: text,
      extensions: [
        aboutField.init(() => about),
        marksField,
        history(),
        lineNumbers(),
        completion,
        language.of(languageOf(syntaxOf(text))),
        syntaxHighlighting(colours),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': "The plan's text", tabindex: '0' }),
        EditorView.updateListener.of(listen),
        // A dropped file is opened by the page, not pasted into the text.
        EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
      ],
    });
  }

  get source(): Source {
    return sourceIn(this.view.state);
  }

  get history(): { undo: boolean; redo: boolean } {
    return { undo: undoDepth(this.view.state) > 0, redo: redoDepth(this.view.state) > 0 };
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  /** Opens another file, as one step that can be undone. */
  open({ text, ...about }: Source): void {
    this.replace(text, 0, [setAbout.of(about), setMarks.of(Decoration.none)]);
  }

  /** Changes some of the read options, as one edit that can be undone. An empty value removes its option. */
  setReading(changes: ReadOptions): void {
    const { file, reading: before } = this.source;
    const reading = readingOf({ ...before, ...changes });
    if (JSON.stringify(reading) === JSON.stringify(before)) return;
    this.view.dispatch({ effects: setAbout.of({ file, reading }), annotations: isolateHistory.of('full') });
  }

  /** Sets the text as one step that can be undone. Only the part that differs is replaced. */
  edit(text: string): void {
    this.replace(text, Math.min(this.view.state.doc.length, text.length), []);
  }

  private replace(text: string, mostKept: number, effects: StateEffect<unknown>[]): void {
    const old = this.source.text;
    let head = 0;
    let tail = 0;
    while (head < mostKept && old[head] === text[head]) head++;
    while (head + tail < mostKept && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({
      changes: { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) },
      selection: { anchor: head },
      annotations: isolateHistory.of('full'),
      effects,
    });
    // Scroll only the editor. On a narrow screen, scrolling the page would hide the slider that made the change.
    const { scrollDOM } = this.view;
    const { top } = this.view.lineBlockAt(head);
    if (top < scrollDOM.scrollTop || top > scrollDOM.scrollTop + scrollDOM.clientHeight)
      scrollDOM.scrollTop = top;
  }

  mark(lines: readonly number[], error?: string): void {
    const { state } = this.view;
    const highlighting = language.reconfigure(languageOf(syntaxIn(state)));
    this.view.dispatch({ effects: [setMarks.of(marksOn(state.doc, lines, error)), highlighting] });
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.min(line, doc.lines)).from;
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
    });
    this.view.focus();
  }
}

const setMarks = StateEffect.define<DecorationSet>();

const marksField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

class Message extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement('div'), {
      className: 'line-message',
      textContent: printable(this.text),
    });
  }
}

/** Highlights the lines of a conflict or, if `error` is given, an error's line with the message under it. */
function marksOn(doc: Text, lines: readonly number[], error?: string): DecorationSet {
  const marks = [...new Set(lines)].flatMap((number): Range<Decoration>[] => {
    const { from, to } = doc.line(Math.min(number, doc.lines));
    if (error === undefined) return [Decoration.line({ class: 'conflict-line' }).range(from)];
    return [
      Decoration.line({ class: 'error-line' }).range(from),
      Decoration.widget({ widget: new Message(error), block: true, side: 1 }).range(to),
    ];
  });
  return Decoration.set(marks, true);
}
