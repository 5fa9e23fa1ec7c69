// S3's replies are flat XML with no attributes that matter, so finding elements by name is enough.
import { TransientFailure } from "./request.ts";

/** The name of a document's outermost element, as far as its beginning tells. */
export function rootName(xml: string): string | undefined {
  return /<([A-Za-z]\w*)[\s>]/.exec(xml)?.[1];
}

/** What lies inside a document that is one whole element of this name. Any other reply is worth asking for again. */
export function rootElement(xml: string, name: string): string {
  const text = xml.trimEnd();
  const endTag = `</${name}>`;
  if (rootName(text) !== name || !text.endsWith(endTag)) throw new TransientFailure(`the reply is not a whole ${name}`);
  return text.slice(text.indexOf(">", text.indexOf(`<${name}`)) + 1, -endTag.length);
}

/** What lies inside each element of this name, as it is written. */
export function elements(xml: string, name: string): string[] {
  return xml.split(`<${name}>`).slice(1).map((rest) => rest.split(`</${name}>`, 1)[0]);
}

const ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }),
);

/** The text of the first element of this name. */
export function textOf(xml: string, name: string): string | undefined {
  return elements(xml, name).at(0)?.replace(/&(#?\w+);/g, (entity, body: string) => {
    const code = body.startsWith("#") ? Number(body.replace("#", "0")) : NaN;
    return code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(body) ?? entity;
  });
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
