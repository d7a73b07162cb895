/* Elements are built here and nowhere else. A string always becomes text, never markup. */

export type Content = Node | string | number | false | undefined | readonly Content[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>;

function nodesOf(content: Content): Node[] {
  if (content === undefined || content === false || content === '') return [];
  if (content instanceof Node) return [content];
  return typeof content === 'object' ? content.flatMap(nodesOf) : [document.createTextNode(String(content))];
}

function fill<T extends Element>(element: T, attributes: Attributes, content: Content): T {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') Object.assign(element, { [name]: value });
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : String(value));
  }
  element.append(...nodesOf(content));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, content);
}

export function svg(tag: string, attributes: Attributes = {}, ...content: Content[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, content);
}

export function replace(parent: Element, ...content: Content[]): void {
  parent.replaceChildren(...nodesOf(content));
}

/** Changes only what differs, so that a click, a selection or a scroll position survives a live update. */
export function update(parent: Element, ...content: Content[]): void {
  const wanted = nodesOf(content);
  while (parent.childNodes.length > wanted.length) parent.lastChild!.remove();
  wanted.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(fresh);
    else if (old.nodeName !== fresh.nodeName) old.replaceWith(fresh);
    else if (old instanceof Element && fresh instanceof Element) mirror(old, fresh);
    else if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
  });
}

function mirror(old: Element, fresh: Element): void {
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes)
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  (old as HTMLElement).onclick = (fresh as HTMLElement).onclick;
  update(old, [...fresh.childNodes]);
}
