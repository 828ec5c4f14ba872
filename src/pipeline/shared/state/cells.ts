export const allocateCells = (names: readonly string[]): SharedArrayBuffer =>
  new SharedArrayBuffer(names.length * 8);

/**
 * Named numbers on shared memory, as properties. A 64-bit processor accesses each one atomically, but two
 * reads may straddle a change. `+=` is safe only because every cell has one writing thread.
 */
export function attachCells<Name extends string>(
  names: readonly Name[],
  buffer: SharedArrayBuffer,
): Record<Name, number> {
  const values = new Float64Array(buffer);
  const cell = (index: number): PropertyDescriptor => ({
    get: () => values[index],
    set: (value: number) => void (values[index] = value),
  });
  return Object.defineProperties({}, Object.fromEntries(names.map((name, i) => [name, cell(i)]))) as Record<
    Name,
    number
  >;
}
