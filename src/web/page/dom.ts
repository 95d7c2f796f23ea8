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

export async function getJson<Body>(
  path: string,
  query: Readonly<Record<string, string | number | undefined>> = {},
): Promise<Body> {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  const response = await fetch(`api/${path}?${new URLSearchParams(given)}`, { signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(response.status === 401 ? 'its token is needed' : `it answered ${response.status}`);
  return response.json();
}
