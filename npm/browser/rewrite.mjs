// Rewrites of one module's JavaScript that let a bundler leave code out.
import { namesIn, nodesOf, parseModule } from "./syntax.mjs";

/** What a definition holds for the manual. */
const DOC_MEMBERS = ["doc", "examples"];

/** What a definition holds for running a call, as opposed to planning one. */
const CODE_MEMBERS = [
  "call",
  "prepare",
  "kernel",
  "numeric",
  "accumulator",
  "rows",
  "overFrames",
  "sliding",
  "ofRanks",
  "evaluate",
  "load",
];

/** Marks the calls that make top-level constants as pure, so that a constant which nothing uses is dropped. */
export function withPureConstants(code) {
  const declarations = parseModule(code).body.flatMap((node) => (node.declaration ?? node).declarations ?? []);
  const calls = declarations.map(({ init }) => init).filter((init) => /^(Call|New)Expression$/.test(init?.type));
  return edited(code, calls.map(({ start }) => ({ start, end: start, text: "/* @__PURE__ */ " })));
}

/** Drops the documentation of functions, and of settings, where it is the last argument of `setting`. */
export function withoutDocs(code) {
  const edits = [...nodesOf(parseModule(code))].flatMap((node) => {
    if (node.type === "ObjectExpression") return removals(node, DOC_MEMBERS);
    if (node.type !== "CallExpression" || node.callee.name !== "setting") return [];
    return [{ ...node.arguments.at(-1), text: "undefined" }];
  });
  return edited(code, edits);
}

/** Drops the code of each definition of a function, which has a `signature` or is given to a `define` helper. */
export function withoutCode(code) {
  const nodes = [...nodesOf(parseModule(code))];
  const defined = nodes.filter(({ callee }) => /^define(Scalar|Aggregate)$/.test(callee?.name));
  const isDefinition = (node) =>
    node.type === "ObjectExpression" &&
    (node.properties.some(({ key }) => key?.name === "signature") ||
      defined.some((call) => call.arguments[0] === node));
  const definitions = nodes.filter(isDefinition);
  return withoutUnread(edited(code, definitions.flatMap((definition) => removals(definition, CODE_MEMBERS))));
}

/** Drops what a module's helpers no longer read once their code is cut: their closures, and what their callers pass. */
function withoutUnread(code) {
  const module = parseModule(code);
  const calls = [...nodesOf(module)].filter(({ type }) => type === "CallExpression");
  const helpers = module.body.map((node) => node.declaration ?? node).filter(({ type }) =>
    type === "FunctionDeclaration"
  );
  const edits = helpers.flatMap((helper) => {
    const names = namesIn(helper);
    const isUnread = ({ type, name }) => type === "Identifier" && names.indexOf(name) === names.lastIndexOf(name);
    const ownCalls = calls.filter(({ callee }) => callee.name === helper.id.name);
    return [
      ...unreadClosures(helper, isUnread),
      ...ownCalls.flatMap((call) => unreadArguments(helper, call, isUnread)),
    ];
  });
  const result = edited(code, edits);
  return result === code ? code : withoutUnread(result);
}

function unreadClosures({ body }, isUnread) {
  return body.body.filter((statement) => {
    const declared = statement.declarations ?? [{ id: statement.id, init: statement }];
    return declared.every(({ id, init }) => /Function/.test(init?.type) && isUnread(id));
  }).map((statement) => ({ ...statement, text: "" }));
}

function unreadArguments({ params }, call, isUnread) {
  if (call.arguments.some(({ type }) => type === "SpreadElement")) return [];
  return call.arguments.slice(0, params.length).flatMap((argument, i) => {
    const { type, properties, elements } = params[i];
    if (isUnread(params[i])) return [{ ...argument, text: "undefined" }];
    if (type === "ArrayPattern" && elements.filter(Boolean).every(isUnread)) return [{ ...argument, text: "[]" }];
    if (type !== "ObjectPattern" || argument.type !== "ObjectExpression") return [];
    return removals(argument, properties.filter(({ value }) => value && isUnread(value)).map(({ key }) => key.name));
  });
}

/** A member gives way to an empty spread, which keeps the commas around it valid and is minified to nothing. */
function removals(object, names) {
  return object.properties.filter(({ key }) => names.includes(key?.name)).map((member) => ({
    ...member,
    text: "...{}",
  }));
}

/** An edit within the range of another is skipped. */
function edited(code, edits) {
  let result = "";
  let position = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    if (start < position) continue;
    result += code.slice(position, start) + text;
    position = end;
  }
  return result + code.slice(position);
}
