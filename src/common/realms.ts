// Each realm (a frame, a `vm` context, a test in Jest) has built-in classes of its own, which `instanceof` tells apart.

interface BuiltIn<Instance> {
  readonly name: string;
  readonly prototype: Instance;
  [Symbol.hasInstance](value: unknown): boolean;
}

/** As `instanceof`, for a built-in class of any realm. */
export function isInstance<Instance extends object>(value: unknown, builtIn: BuiltIn<Instance>): value is Instance {
  if (typeof value !== "object" || value === null) return false;
  if (value instanceof builtIn) return true;
  if (value.constructor === Object || Array.isArray(value)) return false;
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  return (tag === "File" ? "Blob" : tag) === builtIn.name;
}

/** Whether an object is of no class, as a literal is. */
export function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** The same memory, as an array of this realm. */
export function ownBytes(bytes: Uint8Array): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  const { buffer, byteOffset, byteLength } = bytes as ArrayBufferView;
  return new Uint8Array(buffer, byteOffset, byteLength);
}
