import morphdom from 'morphdom';
import { type Content, markup } from '../report/charts/markup.js';

export function find<T extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): T {
  return within.querySelector<T>(selector)!;
}

// The package's types describe CommonJS, and the build takes its ES module.
const morph = morphdom as unknown as typeof morphdom.default;

/**
 * Renders content into an element. All markup enters the page here. It patches the existing DOM rather than replacing
 * it, so that the focus and any drag in progress are kept.
 */
export function show(element: Element, content: Content): void {
  const wanted = element.cloneNode() as Element;
  wanted.innerHTML = markup`${content}`.source;
  morph(element, wanted, { childrenOnly: true, onBeforeElUpdated: needsUpdate });
}

function needsUpdate(old: HTMLElement, fresh: HTMLElement): boolean {
  if (old instanceof HTMLDetailsElement) fresh.toggleAttribute('open', old.open);
  const isBeingTyped =
    old === document.activeElement && old.matches('input:is([type="text"], [type="number"], [type="date"])');
  if (isBeingTyped) old.ariaInvalid = fresh.ariaInvalid;
  return !isBeingTyped && !old.isEqualNode(fresh);
}

/** Handles clicks on any descendant, present or future, that has the attribute `data-NAME`. */
export function onClick(within: HTMLElement, name: string, act: (value: string) => void): void {
  within.addEventListener('click', ({ target }) => {
    const element = (target as Element).closest(`[data-${name}]:not([aria-disabled="true"])`);
    if (element) act(element.getAttribute(`data-${name}`)!);
  });
}

/** Marks a control as disabled with ARIA. Unlike the `disabled` attribute, this lets it keep the keyboard focus. */
export function unavailableIf(condition: boolean): Content {
  return condition && markup` aria-disabled="true"`;
}

export function problemText(error: unknown): Content {
  return markup`<p class="problem" role="alert">${error instanceof Error ? error.message : String(error)}</p>`;
}

/** Shows a message under the page's header, until the plan's text next changes. */
export function notify(message: Content | Error): void {
  show(find('#notice'), message instanceof Error ? `✗ ${message.message}` : message);
  find('#notice').classList.toggle('problem', message instanceof Error);
}

export function download(file: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: file }).click();
  URL.revokeObjectURL(href);
}
