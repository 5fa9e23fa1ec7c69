// The three syntaxes of formats: C's, Python's and PostgreSQL's. Each is compiled to a list of writers.
import { QuernError } from "../../../common/errors.ts";
import { type DataType, Utf8 } from "../../../types/data_type.ts";
import { describeValue } from "../../../types/display.ts";
import type { Exact, Value } from "../../../types/value.ts";
import { checkResultBytes, noteTakingApart } from "../../result_size.ts";
import { type FieldStyle, fieldWriter, padded, plainText } from "./fields.ts";
import { quotedLiteral, quotedName } from "./quoting.ts";

export { quotedLiteral, quotedName };

export type Formatter = (values: readonly Value[]) => string | null;

/** Literal text, or how one of the values is written. */
type Piece = string | { readonly position: number; readonly write: (value: Value) => string };

const PRINTF_FIELD = /%(?:(\d+)\$)?([-+ 0#,_']*)(\d*)(?:\.(\d*))?(?:hh?|ll?|[Ljzt])?(.?)/gs;
const POSTGRESQL_FIELD = /%(?:(\d+)\$)?(-?)(\d*)(.?)/gs;
const BRACES = /\{\{|\}\}|\{(\d*)(?::([^{}]*))?\}|[{}]/g;
const HAS_BRACED_FIELD = /\{\d*(?::[^{}]*)?\}/;
const BRACED_STYLE = /^(?:(.)?([<>^]))?([-+ ]?)(#?)(0?)(\d*)([,_']|t.)?(?:\.(\d+))?([a-zA-Z]?)$/su;

export function compilePrintf(format: string, types: readonly DataType[]): Formatter {
  const positionOf = positions(format, types, 1);
  return compile(format, PRINTF_FIELD, ([, index, flags, width, precision, conversion]) => {
    if (conversion === "%") return "%";
    if (conversion === "") throw malformed(format, "ends within a field");
    const position = positionOf(index);
    const style: FieldStyle = {
      conversion: "iu".includes(conversion) ? "d" : conversion,
      align: flags.includes("-") ? "<" : ">",
      fill: " ",
      padsWithZeros: flags.includes("0") && !flags.includes("-"),
      plus: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
      showsBase: flags.includes("#"),
      separator: /[,_']/.exec(flags)?.[0],
      width: Number(width),
      precision: precision === undefined ? undefined : Number(precision),
    };
    const write = fieldWriter(style, types[position]);
    const isUnsigned = "uxXob".includes(conversion) && types[position].kind === "int";
    return { position, write: isUnsigned ? (value) => write(BigInt.asUintN(64, BigInt(value as Exact))) : write };
  });
}

export function compileFormat(format: string, types: readonly DataType[]): Formatter {
  if (types.length > 0 && format.includes("%") && !HAS_BRACED_FIELD.test(format)) return compileQuoting(format, types);
  const positionOf = positions(format, types, 0);
  const write = compile(format, BRACES, ([field, index, options = ""]) => {
    if (field === "{{" || field === "}}") return field[0];
    if (index === undefined) throw malformed(format, `has a lone ${field}; for the brace itself, write it twice`);
    const parts = BRACED_STYLE.exec(options);
    if (parts === null) throw malformed(format, `has the unknown field ${field}`);
    const [, fill = " ", align, sign, base, zero, width, separator, precision, conversion] = parts;
    const position = positionOf(index);
    const style: FieldStyle = {
      conversion,
      align,
      fill,
      padsWithZeros: zero !== "" && align === undefined,
      plus: sign === "-" ? "" : sign,
      showsBase: base !== "",
      separator: separator?.replace(/^t/, ""),
      width: Number(width),
      precision: precision === undefined ? undefined : Number(precision),
    };
    return { position, write: fieldWriter(style, types[position]) };
  });
  return (values) => values.includes(null) ? null : write(values);
}

function compileQuoting(format: string, types: readonly DataType[]): Formatter {
  const positionOf = positions(format, types, 1);
  return compile(format, POSTGRESQL_FIELD, ([field, index, left, width, conversion]) => {
    if (conversion === "%") return "%";
    if (!["s", "I", "L"].includes(conversion)) throw malformed(format, `has ${field}, which is not %s, %I or %L`);
    const position = positionOf(index);
    function textOf(value: Value): string {
      if (value === null && conversion === "I") throw new QuernError("execution", "NULL cannot be written as a name");
      if (value === null) return conversion === "L" ? "NULL" : "";
      const text = plainText(value, types[position]);
      return conversion === "s" ? text : conversion === "I" ? quotedName(text) : quotedLiteral(text);
    }
    return { position, write: (value) => padded(textOf(value), Number(width), left ? "<" : ">", " ") };
  });
}

function compile(format: string, field: RegExp, pieceOf: (match: RegExpExecArray) => Piece): Formatter {
  noteTakingApart(format);
  const pieces: Piece[] = [];
  let at = 0;
  for (const match of format.matchAll(field)) {
    pieces.push(format.slice(at, match.index), pieceOf(match));
    at = match.index + match[0].length;
  }
  pieces.push(format.slice(at));
  return (values) => {
    let text = "";
    for (const piece of pieces) {
      const next = typeof piece === "string" ? piece : piece.write(values[piece.position]);
      checkResultBytes("a format", text.length + next.length);
      text += next;
    }
    return text;
  };
}

/** Gives each field's value: the one that it numbers, counting from `first`, or else the one after the last used. */
function positions(format: string, types: readonly DataType[], first: 0 | 1): (index: string | undefined) => number {
  let position = -1;
  return (index) => {
    position = index ? Number(index) - first : position + 1;
    if (position >= 0 && position < types.length) return position;
    throw malformed(format, `asks for value ${position + 1}, but is given ${types.length}`);
  };
}

function malformed(format: string, fault: string): QuernError {
  return new QuernError("execution", `The format ${describeValue(format, Utf8)} ${fault}`);
}
