// A workbook's texts: those that its cells share, and those that stand in a cell.
import { QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import type { ZipEntry } from "../../fs/zip/directory.ts";
import { parsePart } from "./xml.ts";

/** They are all held while a sheet is read. */
const MAX_SHARED_BYTES = 2 ** 28;

/** Gathers a text from its runs, which each have their own font. */
export class RichText {
  #text: string = "";
  #isInText: boolean = false;
  /** Japanese text may come with its pronunciation, which is no part of it. */
  #isInReading: boolean = false;

  open(name: string): void {
    if (name === "rPh") this.#isInReading = true;
    this.#isInText = (name === "t" || name === "v") && !this.#isInReading;
  }

  close(name: string): void {
    if (name === "rPh") this.#isInReading = false;
    this.#isInText = false;
  }

  add(text: string): void {
    if (this.#isInText) this.#text += text;
  }

  /** The text so far, after which another begins. `_x000D_` spells a character that XML cannot hold. */
  take(): string {
    const text = this.#text;
    this.#text = "";
    if (!text.includes("_x")) return text;
    return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  }
}

export async function readSharedStrings(file: ReadableFile, part: ZipEntry | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (part === undefined) return strings;
  if (part.size > MAX_SHARED_BYTES) {
    throw new QuernError("resources", `The workbook's shared strings take more than ${MAX_SHARED_BYTES} bytes`, {
      hint: "Save the sheet as CSV.",
    });
  }
  const current = new RichText();
  await parsePart(file, part, {
    open: (name) => current.open(name),
    text: (text) => current.add(text),
    close(name) {
      current.close(name);
      if (name === "si") strings.push(current.take());
    },
  });
  return strings;
}
