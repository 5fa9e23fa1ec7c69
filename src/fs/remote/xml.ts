// S3's replies are flat XML with no attributes that matter, so finding elements by name is enough.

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
