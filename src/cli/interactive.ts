// The prompt: read, run, and go on whatever fails.
import { OutputClosed, type Terminal } from "../runtime/terminal.ts";
import { Quit } from "./commands.ts";
import { Keyboard } from "./editor/keyboard.ts";
import { LineEditor } from "./editor/line_editor.ts";
import { CONTINUATION, PROMPT, Screen } from "./editor/screen.ts";
import { complete } from "./input/completion.ts";
import { highlight } from "./input/highlight.ts";
import type { History } from "./input/history.ts";
import { isComplete, stepsOf } from "./input/script.ts";
import { canRedraw } from "./output/style.ts";
import type { Shell } from "./shell.ts";

/** What people try first, when they do not know the commands. */
const PLAIN_WORDS: ReadonlyMap<string, string> = new Map([["quit", "\\q"], ["exit", "\\q"], ["help", "\\?"]]);

/** Has the terminal mark pasted text, so that its tabs and line breaks are not taken for keys. */
const MARK_PASTES = "\x1b[?2004h";
const UNMARK_PASTES = "\x1b[?2004l";

/** Talks with a user until they quit, or `ending` is aborted. */
export async function converse(shell: Shell, history: History, ending: AbortSignal): Promise<void> {
  const { terminal } = shell;
  const keyboard = new Keyboard(terminal.input);
  const editor = canRedraw(terminal, terminal.errors) ? editorFor(shell, keyboard, history) : undefined;
  const interrupt = (): void => keyboard.onInterrupt?.();
  shell.user = { interrupt };
  ending.addEventListener("abort", () => {
    interrupt();
    keyboard.end();
  });
  // The mode stays raw while a query runs. Ctrl-C is then a key, not a signal that would also end `npm run`.
  if (editor) await setRaw(terminal, true);
  try {
    while (!ending.aborted) {
      const text = await (editor?.read() ?? readPlainly(terminal, keyboard));
      if (text === undefined) break;
      history.add(text);
      await runEntry(shell, keyboard, commandMeant(text) ?? text);
    }
    ending.throwIfAborted();
  } finally {
    if (editor) await setRaw(terminal, false);
  }
}

async function runEntry(shell: Shell, keyboard: Keyboard, text: string): Promise<void> {
  const controller = new AbortController();
  keyboard.onInterrupt = () => controller.abort();
  try {
    await shell.run(stepsOf(text), controller.signal);
  } catch (error) {
    if (error instanceof Quit || error instanceof OutputClosed) throw error;
    await (controller.signal.aborted ? shell.terminal.errors.write("Cancelled\n") : shell.report(error));
  } finally {
    keyboard.onInterrupt = undefined;
  }
}

function editorFor({ terminal, session, paintErrors: paint }: Shell, keyboard: Keyboard, history: History): LineEditor {
  return new LineEditor({
    keyboard,
    screen: new Screen(terminal.errors, paint),
    paint,
    history: history.entries,
    isComplete: isReady,
    highlight,
    complete: (text, cursor) => complete(session, text, cursor),
    async suspend(): Promise<void> {
      await setRaw(terminal, false);
      terminal.suspend();
      await setRaw(terminal, true);
    },
  });
}

/** Where nothing can be redrawn, the terminal itself edits each line. */
async function readPlainly({ errors }: Terminal, keyboard: Keyboard): Promise<string | undefined> {
  let text = "";
  await errors.write(PROMPT);
  for (let key = await keyboard.next(); key; key = await keyboard.next()) {
    if (key.name !== "enter") {
      text += key.text ?? (key.name === "tab" ? "\t" : "");
      continue;
    }
    if (isReady(text)) return text;
    text += "\n";
    await errors.write(CONTINUATION);
  }
  return undefined;
}

function setRaw({ input, errors }: Terminal, isRaw: boolean): Promise<void> {
  input.setRaw(isRaw);
  return errors.write(isRaw ? MARK_PASTES : UNMARK_PASTES);
}

function isReady(text: string): boolean {
  return commandMeant(text) !== undefined || isComplete(text);
}

function commandMeant(text: string): string | undefined {
  return PLAIN_WORDS.get(text.trim().replace(/;$/, "").toLowerCase());
}
