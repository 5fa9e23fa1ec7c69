// Finds a sheet among the parts of a workbook, with what it takes to read its cells.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { readDirectory, type ZipEntry } from "../../fs/zip/directory.ts";
import { type NumberKind, readStyles } from "./styles.ts";
import { type Attributes, damagedWorkbook, parsePart, withEntitiesDecoded } from "./xml.ts";

/** One sheet of a workbook. Plain data. */
export interface Sheet {
  readonly name: string;
  readonly part: ZipEntry;
  readonly sharedStrings: ZipEntry | undefined;
  readonly styles: readonly NumberKind[];
  /** Whether days count from 1904, as in old versions for the Mac, and not from 1900. */
  readonly isFrom1904: boolean;
}

/** A part that another refers to. */
interface Link {
  readonly id: string;
  /** The last word of the relationship's type, such as `worksheet`. */
  readonly kind: string;
  readonly part: ZipEntry | undefined;
}

interface Tab {
  readonly name: string;
  readonly isHidden: boolean;
  readonly link: Link | undefined;
}

/** The first bytes of the container that `.xls` files and encrypted workbooks have. */
const COMPOUND_FILE = [0xd0, 0xcf, 0x11, 0xe0];

/** The sheet of that name or number, counted from 1. By default, the first that is visible and has cells. */
export async function openSheet(file: ReadableFile, wanted: string | number | undefined): Promise<Sheet> {
  const head = await file.read(0, Math.min(file.size, COMPOUND_FILE.length));
  if (COMPOUND_FILE.every((byte, i) => head[i] === byte)) {
    const hint = "Save it as .xlsx, without a password.";
    throw new QuernError("not_implemented", "The workbook is encrypted, or in the old .xls format", { hint });
  }
  const parts = new Map((await readDirectory(file)).map((entry) => [entry.name.toLowerCase(), entry]));
  const main = (await linksOf(file, parts, "")).find(({ kind }) => kind === "officeDocument")?.part;
  if (!main?.name.endsWith(".xml")) throw new QuernError("data", "The file is a ZIP archive, but no .xlsx workbook");
  const links = await linksOf(file, parts, main.name);
  const tabs: Tab[] = [];
  let isFrom1904 = false;
  await parsePart(file, main, {
    open(name, attributes) {
      if (name === "workbookPr") isFrom1904 ||= ["1", "true"].includes(attributes().date1904 ?? "");
      if (name === "sheet") tabs.push(tabOf(attributes(), links));
    },
  });
  const { name, link } = chooseTab(tabs, wanted);
  if (link?.part === undefined) throw damagedWorkbook(`the sheet "${name}" is missing`);
  if (link.kind !== "worksheet") throw new QuernError("data", `The sheet "${name}" has no cells`, { option: "sheet" });
  const partOf = (kind: string): ZipEntry | undefined => links.find((other) => other.kind === kind)?.part;
  const styles = await readStyles(file, partOf("styles"));
  return { name, part: link.part, sharedStrings: partOf("sharedStrings"), styles, isFrom1904 };
}

async function linksOf(file: ReadableFile, parts: ReadonlyMap<string, ZipEntry>, source: string): Promise<Link[]> {
  const list = parts.get(source.toLowerCase().replace(/[^/]*$/, "_rels/$&.rels"));
  const links: Link[] = [];
  if (list === undefined) return links;
  await parsePart(file, list, {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id: id = "", Type: type = "", Target: target = "" } = attributes();
      const part = parts.get(resolve(source, withEntitiesDecoded(target)).toLowerCase());
      links.push({ id, kind: type.slice(type.lastIndexOf("/") + 1), part });
    },
  });
  return links;
}

function resolve(source: string, target: string): string {
  const names = target.startsWith("/") ? [] : source.split("/").slice(0, -1);
  for (const name of target.split(/[/\\]/)) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return names.join("/");
}

function tabOf(attributes: Attributes, links: readonly Link[]): Tab {
  const { name = "", state = "visible" } = attributes;
  const linkId = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
  return {
    name: withEntitiesDecoded(name),
    isHidden: state !== "visible",
    link: links.find(({ id }) => id === linkId),
  };
}

function chooseTab(tabs: readonly Tab[], wanted: string | number | undefined): Tab {
  if (tabs.length === 0) throw new QuernError("data", "The file has no sheets");
  if (wanted === undefined) {
    return tabs.find(({ isHidden, link }) => !isHidden && link?.kind === "worksheet") ?? tabs[0];
  }
  // SQL gives a number as text. A sheet that is named so comes first.
  const named = typeof wanted === "string" && tabs.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const tab = named || tabs[Number(wanted) - 1];
  if (tab) return tab;
  const names = tabs.map(({ name }) => name);
  throw new QuernError("config", `The workbook has no sheet ${JSON.stringify(wanted)}`, {
    option: "sheet",
    suggestion: closestName(String(wanted), names),
    hint: `Its sheets, numbered from 1, are ${names.map((name) => JSON.stringify(name)).join(", ")}.`,
  });
}
