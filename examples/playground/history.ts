// The queries that were run, kept in this browser from one visit to the next.
import { MAY_HOLD_SECRET } from "../../src/cli/input/secrets.ts";
import { byId, element } from "./dom.ts";
import { setSqlText } from "./editor.ts";

const STORAGE_KEY = "quern.history";
const MAX_ENTRIES = 50;

/** The latest comes first. */
let entries: readonly string[] = load();

byId("history").addEventListener("beforetoggle", list);
byId("clear-history").addEventListener("click", () => {
  save([]);
  byId("history").hidePopover();
});

export function remember(text: string): void {
  if (text.trim() !== "") save([text, ...entries.filter((entry) => entry !== text)].slice(0, MAX_ENTRIES));
}

function list(): void {
  const items = entries.map((text) => {
    return element("li", {}, [element("button", { type: "button", onclick: () => recall(text) }, [text])]);
  });
  byId("entries").replaceChildren(...items);
}

/** It is not run, since it may change a table. */
function recall(text: string): void {
  byId("history").hidePopover();
  setSqlText(text);
  byId("sql").focus();
}

function load(): string[] {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "[]").filter((entry: unknown) => typeof entry === "string");
  } catch {
    return [];
  }
}

function save(latest: readonly string[]): void {
  entries = latest;
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(entries.filter((entry) => !MAY_HOLD_SECRET.test(entry))));
  } catch {
    // Where storage is forbidden or full, the history lasts as long as the page.
  }
}
