// The messages of PostgreSQL's wire protocol that a fetch needs. Each is a letter, a length, and then its body.
import { decodeUtf8, encodeUtf8, viewOf } from "../../vector/utf8.ts";

export const DATA_ROW = 0x44;
export const COMMAND_COMPLETE = 0x43;
export const ERROR_RESPONSE = 0x45;
const QUERY = 0x51;

export const HEADER_BYTES = 5;

/** Where the message that starts at `at` ends. */
export function messageEnd(view: DataView, at: number): number {
  return at + 1 + view.getInt32(at + 1);
}

/** Where each message of one kind starts. */
export function messagesOfKind(messages: Uint8Array, kind: number): number[] {
  const view = viewOf(messages);
  const starts = [];
  for (let at = 0; at < messages.length; at = messageEnd(view, at)) if (messages[at] === kind) starts.push(at);
  return starts;
}

export function queryMessage(text: string): Uint8Array {
  const body = encodeUtf8(`${text}\0`);
  const message = new Uint8Array(HEADER_BYTES + body.length);
  message[0] = QUERY;
  viewOf(message).setInt32(1, message.length - 1);
  message.set(body, HEADER_BYTES);
  return message;
}

/** The error among some messages, in the form that the drivers give one. */
export function errorIn(messages: Uint8Array): Error | undefined {
  const [at] = messagesOfKind(messages, ERROR_RESPONSE);
  if (at === undefined) return undefined;
  const fields = decodeUtf8(messages, at + HEADER_BYTES, messageEnd(viewOf(messages), at)).split("\0");
  const valueOf = (letter: string): string | undefined => fields.find((field) => field[0] === letter)?.slice(1);
  return Object.assign(new Error(valueOf("M")), { severity: valueOf("S"), code: valueOf("C") });
}
