export type Child = Node | string | false | undefined;

/** Makes an element. Strings become text nodes, which is what keeps users' text from being read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export function button(attributes: Record<string, string>, onClick: () => void, ...children: Child[]): HTMLElement {
  const node = element('button', { type: 'button', ...attributes }, ...children);
  node.addEventListener('click', onClick);
  return node;
}

/** Each option's value is its index. */
export function setOptions(select: HTMLSelectElement, labels: readonly string[]): void {
  select.replaceChildren();
  labels.forEach((label, index) => select.append(element('option', { value: String(index) }, label)));
}

export function dropdown(name: string, labels: readonly string[], onChange: () => void): HTMLSelectElement {
  const select = element('select', { 'aria-label': name });
  setOptions(select, labels);
  select.addEventListener('change', onChange);
  return select;
}

export function panel(title: string, tools: Child[], ...content: Child[]): HTMLElement {
  const head = element('header', {}, element('h3', {}, title), element('div', { class: 'tools' }, ...tools));
  return element('div', { class: 'panel' }, head, ...content);
}

export const hint = (text: string): HTMLElement => element('span', { class: 'hint' }, text);
