import { type Content, markup } from '../report/charts/markup.js';

export function find<T extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): T {
  return within.querySelector<T>(selector)!;
}

const shown = new WeakMap<Element, string>();

/** The only way that markup enters the page. It leaves unchanged content alone, and with it the focus. */
export function show(element: Element, content: Content): void {
  const { source } = markup`${content}`;
  if (shown.get(element) === source) return;
  shown.set(element, source);
  element.innerHTML = source;
}

/** Hears clicks on anything, now or later, that has the attribute `data-NAME`, whose value is a list of numbers. */
export function onClick(within: HTMLElement, name: string, act: (...values: number[]) => void): void {
  within.addEventListener('click', ({ target }) => {
    const value = (target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
    if (typeof value === 'string') act(...value.split(' ').map(Number));
  });
}

/** Unlike `disabled`, this keeps the keyboard's place. */
export function setAvailable(button: HTMLElement, available: boolean): void {
  button.setAttribute('aria-disabled', String(!available));
}

export function problemText(error: unknown): Content {
  return markup`<p class="problem" role="alert">${error instanceof Error ? error.message : String(error)}</p>`;
}
