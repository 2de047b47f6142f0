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
import { Compartment, type Extension, type Range, StateEffect, StateField } from '@codemirror/state';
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
import { syntaxOf } from '../formats/detect-format.js';
import { printable } from '../report/text/layout.js';
import type { Source } from './source.js';

const setFile = StateEffect.define<string>();
const setMarks = StateEffect.define<DecorationSet>();
const language = new Compartment();
const YAML = yaml();

/** The file's name lives in the editor's history, so that undoing an opening brings back both name and text. */
const fileField = StateField.define<string>({
  create: () => '',
  update: (file, { effects }) => effects.findLast((effect) => effect.is(setFile))?.value ?? file,
  provide: (field) =>
    invertedEffects.of(({ effects, startState }) =>
      effects.some((effect) => effect.is(setFile)) ? [setFile.of(startState.field(field))] : [],
    ),
});

const marksField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--dim)' },
  { tag: tags.propertyName, color: 'var(--decided)' },
  { tag: tags.punctuation, color: 'var(--dim)' },
]);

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

function languageOf(text: string): Extension {
  return ['yaml', 'json'].includes(syntaxOf(text)) ? YAML : [];
}

export class Editor {
  private readonly view: EditorView;

  /** `edited` is false where the change was to open another file. */
  constructor(parent: HTMLElement, { file, text }: Source, onChange: (edited: boolean) => void) {
    const listen = ({ docChanged, transactions }: ViewUpdate): void => {
      const opened = transactions.some(({ effects }) => effects.some((effect) => effect.is(setFile)));
      if (docChanged || opened) onChange(!opened);
    };
    this.view = new EditorView({
      parent,
      doc: text,
      extensions: [
        fileField.init(() => file),
        marksField,
        history(),
        lineNumbers(),
        language.of(languageOf(text)),
        syntaxHighlighting(colours),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': "The plan's text" }),
        EditorView.updateListener.of(listen),
        // A dropped file is opened by the page, not pasted into the text.
        EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
      ],
    });
  }

  get source(): Source {
    const { state } = this.view;
    return { file: state.field(fileField), text: state.doc.toString() };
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

  /** One step that can be undone. With no `file` it is an edit, and leaves the text around it in place. */
  replace({ file, text }: Pick<Source, 'text'> & Partial<Source>): void {
    const old = this.source.text;
    const shortest = file === undefined ? Math.min(old.length, text.length) : 0;
    let [head, tail] = [0, 0];
    while (head < shortest && old[head] === text[head]) head++;
    while (head + tail < shortest && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({
      changes: { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) },
      selection: { anchor: head },
      scrollIntoView: true,
      annotations: isolateHistory.of('full'),
      effects: file === undefined ? [] : [setFile.of(file), setMarks.of(Decoration.none)],
    });
  }

  /** Marks the lines of a conflict, or an error's line with its message under it. */
  mark(lines: readonly number[], error?: string): void {
    const { doc } = this.view.state;
    const marks = [...new Set(lines)].flatMap((number): Range<Decoration>[] => {
      const { from, to } = doc.line(Math.min(number, doc.lines));
      if (error === undefined) return [Decoration.line({ class: 'conflict-line' }).range(from)];
      return [
        Decoration.line({ class: 'error-line' }).range(from),
        Decoration.widget({ widget: new Message(error), block: true, side: 1 }).range(to),
      ];
    });
    const highlighting = language.reconfigure(languageOf(doc.sliceString(0, 2 ** 14)));
    this.view.dispatch({ effects: [setMarks.of(Decoration.set(marks, true)), highlighting] });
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
