// Edits a statement of any number of lines as one text. `node:readline` knows only single lines, and cannot colour.
import { inertText } from "../../common/terminal_text.ts";
import type { Paint, Tone } from "../output/style.ts";
import { cut, inColumns } from "../output/text.ts";
import { Draft } from "./draft.ts";
import type { Key, Keyboard } from "./keyboard.ts";
import type { Frame, Screen } from "./screen.ts";

/** What could stand in place of the text from `start` to the cursor. */
export interface Completion {
  readonly start: number;
  readonly candidates: readonly string[];
}

/** What an editor works with. */
export interface EditorContext {
  readonly keyboard: Keyboard;
  readonly screen: Screen;
  readonly paint: Paint;
  /** The oldest comes first. */
  readonly history: readonly string[];
  /** Whether Enter is to end the editing, or to begin another line. */
  isComplete(text: string): boolean;
  highlight(text: string): readonly (Tone | undefined)[];
  complete(text: string, cursor: number): Promise<Completion>;
  suspend(): Promise<void>;
}

type Place = "left" | "right" | "wordLeft" | "spacedWordLeft" | "wordRight" | "lineStart" | "lineEnd";

const MOVES: ReadonlyMap<string, Place> = new Map([
  ["left", "left"],
  ["ctrl-b", "left"],
  ["right", "right"],
  ["ctrl-f", "right"],
  ["word-left", "wordLeft"],
  ["alt-b", "wordLeft"],
  ["word-right", "wordRight"],
  ["alt-f", "wordRight"],
  ["home", "lineStart"],
  ["ctrl-a", "lineStart"],
  ["end", "lineEnd"],
  ["ctrl-e", "lineEnd"],
]);

/** Keys that remove text for Ctrl-Y to put back. */
const CUTS: ReadonlyMap<string, Place> = new Map([
  ["ctrl-w", "spacedWordLeft"],
  ["alt-backspace", "wordLeft"],
  ["alt-d", "wordRight"],
  ["ctrl-u", "lineStart"],
  ["ctrl-k", "lineEnd"],
]);

const MAX_MENU_LINES = 6;

export class LineEditor {
  readonly #context: EditorContext;
  readonly #draft: Draft = new Draft();
  /** The entry of the history that is shown. One past the last is the new text. */
  #position: number = 0;
  /** The new text, while an entry is shown in its place. */
  #setAside: string = "";
  #lastCut: string = "";
  #menu: Completion & { chosen?: number } | undefined;
  #search: { query: string; isFound: boolean } | undefined;

  constructor(context: EditorContext) {
    this.#context = context;
  }

  /** The text that the user enters; undefined when they end the input. */
  async read(): Promise<string | undefined> {
    const { keyboard, screen } = this.#context;
    this.#reset();
    while (true) {
      if (!keyboard.hasWaitingKeys) await screen.draw(this.#frame());
      const key = await keyboard.next();
      const { text } = this.#draft;
      if (key === undefined || (key.name === "ctrl-d" && text === "")) return await this.#leave().then(() => undefined);
      if (this.#searchWith(key) || this.#chooseWith(key)) continue;
      if (key.name === "enter" && this.#context.isComplete(text)) return await this.#leave().then(() => text);
      await this.#edit(key);
    }
  }

  #reset(): void {
    this.#draft.set("");
    this.#position = this.#context.history.length;
  }

  #leave(mark: string = ""): Promise<void> {
    const frame = this.#frame();
    return this.#context.screen.leave({ ...frame, text: frame.text + mark });
  }

  async #edit({ name, text }: Key): Promise<void> {
    const draft = this.#draft;
    if (text !== undefined) return draft.insert(text);
    if (MOVES.has(name)) draft.cursor = draft[MOVES.get(name)!];
    if (CUTS.has(name)) this.#lastCut = draft.replaceTo(draft[CUTS.get(name)!], "") || this.#lastCut;
    switch (name) {
      case "enter":
      case "alt-enter":
        return draft.insert("\n");
      case "backspace":
        return void draft.replaceTo(draft.left, "");
      case "delete":
      case "ctrl-d":
        return void draft.replaceTo(draft.right, "");
      case "ctrl-y":
        return draft.insert(this.#lastCut);
      case "up":
      case "ctrl-p":
        return this.#step(draft.above, -1);
      case "down":
      case "ctrl-n":
        return this.#step(draft.below, 1);
      case "ctrl-r":
        return void (this.#search = { query: "", isFound: true });
      case "tab":
        return await this.#complete();
      case "ctrl-l":
        return await this.#context.screen.clear();
      case "ctrl-c":
        await this.#leave("^C");
        return this.#reset();
      case "ctrl-z":
        await this.#leave();
        return await this.#context.suspend();
    }
  }

  /** Goes to another line or, from the edge of the text, to another entry. An entry just recalled is passed whole. */
  #step(offset: number | undefined, direction: 1 | -1): void {
    const { text, cursor } = this.#draft;
    const isJustRecalled = cursor === text.length && text === this.#context.history[this.#position];
    if (offset === undefined || isJustRecalled) this.#recall(this.#position + direction);
    else this.#draft.cursor = offset;
  }

  #recall(position: number): void {
    const { history } = this.#context;
    if (position < 0 || position > history.length) return;
    if (this.#position === history.length) this.#setAside = this.#draft.text;
    this.#position = position;
    this.#draft.set(history[position] ?? this.#setAside);
  }

  /** Whether a search of the history used the key. One that it has no use for ends the search. */
  #searchWith({ name, text }: Key): boolean {
    if (this.#search === undefined) return false;
    const { history } = this.#context;
    const { query } = this.#search;
    if (text !== undefined) this.#find(query + text, this.#position);
    else if (name === "backspace") this.#find([...query].slice(0, -1).join(""), history.length);
    else if (name === "ctrl-r") this.#find(query, this.#position - 1);
    else this.#search = undefined;
    if (name === "ctrl-g") this.#recall(history.length);
    return this.#search !== undefined;
  }

  #find(query: string, latest: number): void {
    const wanted = query.toLowerCase();
    const position = this.#context.history.findLastIndex((entry, i) => {
      return i <= latest && entry.toLowerCase().includes(wanted);
    });
    this.#search = { query, isFound: position >= 0 };
    this.#recall(position);
  }

  async #complete(): Promise<void> {
    const draft = this.#draft;
    const isIndenting = draft.lineStart > 0 && draft.text.slice(draft.lineStart, draft.cursor).trim() === "";
    if (isIndenting) return draft.insert("  ");
    const { start, candidates } = await this.#context.complete(draft.text, draft.cursor);
    if (candidates.length === 0) return;
    const shared = candidates.reduce(commonStart);
    const typed = draft.text.slice(start, draft.cursor);
    if (candidates.length === 1 || shared.toLowerCase().includes(typed.toLowerCase())) draft.replaceTo(start, shared);
    if (candidates.length > 1) this.#menu = { start, candidates };
  }

  /** Whether the menu of completions used the key. Any but Tab closes it. */
  #chooseWith({ name }: Key): boolean {
    const menu = this.#menu;
    if (menu === undefined) return false;
    if (name !== "tab" && name !== "shift-tab") {
      this.#menu = undefined;
      return name === "enter" && menu.chosen !== undefined;
    }
    const count = menu.candidates.length;
    menu.chosen = (name === "tab" ? (menu.chosen ?? -1) + 1 : (menu.chosen ?? 0) + count - 1) % count;
    this.#draft.replaceTo(menu.start, menu.candidates[menu.chosen]);
    return true;
  }

  #frame(): Frame {
    const { text, cursor } = this.#draft;
    return { text, cursor, tones: this.#context.highlight(text), footer: this.#footer() };
  }

  #footer(): string[] {
    const { paint, screen } = this.#context;
    if (this.#search) {
      const { query, isFound } = this.#search;
      return [paint("faint", cut(`${isFound ? "search" : "not found"}: ${inertText(query)}`, screen.width))];
    }
    if (this.#menu === undefined) return [];
    const { candidates, chosen } = this.#menu;
    const decorate = (item: string, i: number): string => paint(i === chosen ? "chosen" : undefined, item);
    const lines = inColumns(candidates.map(inertText), screen.width, decorate);
    if (lines.length <= MAX_MENU_LINES) return lines;
    const chosenLine = Math.floor((chosen ?? 0) / candidates.length * lines.length);
    const top = Math.max(0, Math.min(chosenLine - MAX_MENU_LINES / 2, lines.length - MAX_MENU_LINES));
    return [
      ...lines.slice(top, top + MAX_MENU_LINES),
      paint("faint", cut(`${candidates.length} in all`, screen.width)),
    ];
  }
}

function commonStart(a: string, b: string): string {
  let shared = "";
  for (const character of a) {
    if (!b.startsWith(character, shared.length)) break;
    shared += character;
  }
  return shared;
}
