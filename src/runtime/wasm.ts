// WebAssembly is an optional speed-up: where it is missing, forbidden or lacks SIMD, these return undefined.

const WASM_PAGE_BYTES = 65536;

const memories = new WeakMap<ArrayBufferLike, WebAssembly.Memory>();

/** A memory of at least this size that never grows, so that views of it stay valid. Untouched pages cost nothing. */
export function fixedMemory(
  byteLength: number,
): WebAssembly.Memory | undefined {
  const pages = Math.ceil(byteLength / WASM_PAGE_BYTES);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    memories.set(memory.buffer, memory);
    return memory;
  } catch {
    return undefined;
  }
}

/** The `fixedMemory` that a buffer is, if it is one. */
export function memoryOf(buffer: ArrayBufferLike): WebAssembly.Memory | undefined {
  return memories.get(buffer);
}

const compiled = new Map<string, WebAssembly.Module | undefined>();

/** The exports of a module from scripts/build_wasm.mjs, working on `memory`, which it imports as `host.memory`. */
export function instantiate<Exports>(
  base64: string,
  memory: WebAssembly.Memory,
): Exports | undefined {
  if (!compiled.has(base64)) compiled.set(base64, compile(base64));
  const module = compiled.get(base64);
  return module &&
    new WebAssembly.Instance(module, { host: { memory } }).exports as Exports;
}

function compile(base64: string): WebAssembly.Module | undefined {
  try {
    return new WebAssembly.Module(
      Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
    );
  } catch {
    return undefined;
  }
}
