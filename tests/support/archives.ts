// Writes ZIP archives and workbooks for tests.
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";

/** Little-endian fields, each given as its width in bytes and its value. */
function packed(...fields: (readonly [width: number, value: number])[]): Buffer {
  return Buffer.from(
    fields.flatMap(([width, value]) => Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** i) % 256)),
  );
}

export interface ZipStyle {
  readonly isStored?: boolean;
  readonly isZip64?: boolean;
  readonly flags?: number;
  /** What the directory claims of every file's size. */
  readonly claimedSize?: number;
}

export function zipOf(files: Record<string, string | Uint8Array>, style: ZipStyle = {}): Uint8Array {
  const bodies: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, contents] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(contents)];
    const gzip = Buffer.from(gzipSync(plain));
    const stored = style.isStored ? plain : gzip.subarray(10, -8);
    const size = style.claimedSize ?? plain.length;
    const short = (value: number) => [4, style.isZip64 ? 0xffffffff : value] as const;
    const extra = style.isZip64 ? packed([2, 1], [2, 24], [8, size], [8, stored.length], [8, offset]) : packed();
    const common = Buffer.concat([
      packed([2, 45], [2, style.flags ?? 0], [2, style.isStored ? 0 : 8], [4, 0], [
        4,
        gzip.readUInt32LE(gzip.length - 8),
      ]),
      packed(short(stored.length), short(size), [2, name.length], [2, extra.length]),
    ]);
    directory.push(packed([4, 0x02014b50], [2, 45]), common, packed([10, 0], short(offset)), name, extra);
    bodies.push(Buffer.concat([packed([4, 0x04034b50]), common, name, extra, stored]));
    offset += bodies.at(-1)!.length;
  }
  const { length } = Buffer.concat(directory);
  const count = bodies.length;
  const longEnd = [
    packed([4, 0x06064b50], [8, 44], [12, 0], [8, count], [8, count], [8, length], [8, offset]),
    packed([4, 0x07064b50], [4, 0], [8, offset + length], [4, 1]),
  ];
  const place = style.isZip64 ? packed([4, 0xffffffff], [4, 0xffffffff]) : packed([4, length], [4, offset]);
  const end = [packed([4, 0x06054b50], [4, 0], [2, count], [2, count]), place, packed([2, 0])];
  return new Uint8Array(Buffer.concat([...bodies, ...directory, ...style.isZip64 ? longEnd : [], ...end]));
}

/** The positions of the styles that `workbookParts` has. */
export const STYLE = { date: 1, timestamp: 2, time: 3, duration: 4, money: 5, month: 6 };

const STYLES = `<styleSheet>
  <numFmts>
    <numFmt numFmtId="164" formatCode="[$-409]dd\\.mm\\.yyyy\\ hh:mm"/>
    <numFmt numFmtId="165" formatCode="#,##0.00&quot; days&quot;;[Red]\\-0.00"/>
    <numFmt numFmtId="166" formatCode="mmm"/>
  </numFmts>
  <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs>${[0, 14, 164, 21, 46, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs>
  <dxfs><dxf><numFmt numFmtId="165" formatCode="yyyy"/></dxf></dxfs>
</styleSheet>`;

/** Text, a number, a boolean or nothing; or a cell's attributes and the XML in it. */
export type TestCell = string | number | boolean | null | readonly [attributes: string, xml: string];

export function styled(style: keyof typeof STYLE, value: number): TestCell {
  return [`s="${STYLE[style]}"`, `<v>${value}</v>`];
}

/** The parts of a workbook, with shared strings. A sheet whose name begins with `.` is hidden. */
export function workbookParts(sheets: Record<string, TestCell[][]>, properties = ""): Record<string, string> {
  const strings: string[] = [];
  function cellOf(cell: TestCell): readonly [string, string] {
    if (typeof cell === "string") return ['t="s"', `<v>${strings.push(`<si><t>${cell}</t></si>`) - 1}</v>`];
    return typeof cell === "object" ? cell! : [typeof cell === "boolean" ? 't="b"' : "", `<v>${Number(cell)}</v>`];
  }
  function rowOf(cells: TestCell[], i: number): string {
    const xml = cells.map((cell, column) => {
      if (cell === null) return "";
      const [attributes, content] = cellOf(cell);
      return `<c r="${(10 + column).toString(36).toUpperCase()}${i + 1}" ${attributes}>${content}</c>`;
    });
    return `<row r="${i + 1}">${xml.join("")}</row>`;
  }
  const link = (kind: string, id: string, target: string) =>
    `<Relationship Id="${id}" Type="urn:test/${kind}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const tabs = names.map((name, i) =>
    `<sheet name="${name}" r:id="s${i}"${name[0] === "." ? ' state="hidden"' : ""}/>`
  );
  const links = [
    ...names.map((_, i) => link("worksheet", `s${i}`, `/xl/tabs/${i}.xml`)),
    link("styles", "looks", "../xl/styles.xml"),
    link("sharedStrings", "texts", "strings.xml"),
  ];
  const tabParts = names.map((name, i) => [
    `xl/tabs/${i}.xml`,
    `<?xml version="1.0"?>\r\n<worksheet><sheetData>${sheets[name].map(rowOf).join("")}</sheetData></worksheet>`,
  ]);
  return {
    "_rels/.rels": `<Relationships>${link("officeDocument", "book", "xl/book.xml")}</Relationships>`,
    "xl/book.xml": `<workbook><workbookPr ${properties}/><sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/_rels/book.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/styles.xml": STYLES,
    "xl/strings.xml": `<sst>${strings.join("")}</sst>`,
    ...Object.fromEntries(tabParts),
  };
}
