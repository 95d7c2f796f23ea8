/** In ms. */
const REQUEST_TIMEOUT = 10_000;

export function find<Found extends Element = HTMLElement>(root: ParentNode, selector: string): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** A new copy of a template's one element. */
export function fromTemplate<Made extends HTMLElement = HTMLElement>(id: string): Made {
  return find(document.importNode(find<HTMLTemplateElement>(document, `#${id}`).content, true), '*');
}

/** Sets the text of each element by its `data-figure`. Text from outside stays text. */
export function fill(root: ParentNode, figures: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(figures)) {
    const element = find(root, `[data-figure=${name}]`);
    // A screen reader would say it again.
    if (element.textContent !== text) element.textContent = text;
  }
}

export function svg(
  tag: string,
  attributes: Readonly<Record<string, string | number>>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Makes these an element's children. One that is in its place is not moved, and so keeps the keyboard's focus. */
export function keepInOrder(parent: HTMLElement, children: readonly HTMLElement[]): void {
  const wanted = new Set<Element>(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  for (const [i, child] of children.entries()) {
    if (parent.children[i] !== child) parent.insertBefore(child, parent.children.item(i));
  }
}

export function getJson<Body>(
  path: string,
  query: Readonly<Record<string, string | number | undefined>> = {},
): Promise<Body> {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  return request(`${path}?${new URLSearchParams(given)}`, {});
}

export function postJson(path: string, body: unknown): Promise<unknown> {
  return request(path, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });
}

async function request<Body>(path: string, options: RequestInit): Promise<Body> {
  const response = await fetch(`api/${path}`, { ...options, signal: AbortSignal.timeout(REQUEST_TIMEOUT) });
  if (response.ok) return response.json();
  if (response.status === 401) throw new Error('its token is needed');
  const { error = `it answered ${response.status}` } = await response.json().catch(() => ({}));
  throw new Error(error.replace(/\.$/, ''));
}
