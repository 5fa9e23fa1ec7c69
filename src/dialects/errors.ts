import { QuernError, type Span } from "../common/errors.ts";

/** Within a meaning there is no need for a place, as the binder adds it. */
export function unsupported(what: string, place?: Span, hint?: string): never {
  const span = place && { start: place.start, end: place.end };
  throw new QuernError("not_implemented", `${what} has no faithful translation`, { span, hint });
}

export function malformed(reason: string, { start, end }: Span): never {
  throw new QuernError("parse", reason, { span: { start, end } });
}
