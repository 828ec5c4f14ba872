const asFloat = new Float64Array(1);
const asBits = new BigInt64Array(asFloat.buffer);

export const allocateCells = (names: readonly string[]): SharedArrayBuffer =>
  new SharedArrayBuffer(names.length * 8);

/**
 * Named numbers on shared memory, as properties. Each is read and written whole, but two reads may
 * straddle a change. `+=` is safe only because every cell has one writing thread.
 */
export function attachCells<Name extends string>(
  names: readonly Name[],
  buffer: SharedArrayBuffer,
): Record<Name, number> {
  const bits = new BigInt64Array(buffer);
  const cell = (index: number): PropertyDescriptor => ({
    get(): number {
      asBits[0] = Atomics.load(bits, index);
      return asFloat[0]!;
    },
    set(value: number): void {
      asFloat[0] = value;
      Atomics.store(bits, index, asBits[0]!);
    },
  });
  return Object.defineProperties({}, Object.fromEntries(names.map((name, i) => [name, cell(i)]))) as Record<
    Name,
    number
  >;
}
