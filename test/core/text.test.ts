import fc from "fast-check";
import t from "tap";
import { positionsIn } from "../../src/core/text.js";

t.test("a position is the same whatever was asked before, with any line ends", async (t) => {
  const pieces = fc.array(fc.constantFrom("\n", "\r", "\r\n", "a", "é".repeat(255)), {
    maxLength: 40,
    size: "max",
  });
  const result = fc.check(
    fc.property(pieces, fc.array(fc.nat()), (parts, numbers) => {
      const text = parts.join("");
      const position = positionsIn(text);
      const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map(({ index, 0: end }) => index + end.length)];
      return numbers.every((number) => {
        const index = number % (text.length + 1);
        const { line, column } = position(index);
        return (
          line === starts.filter((start) => start <= index).length && column === index - starts[line - 1] + 1
        );
      });
    }),
    { seed: 1, numRuns: 300 },
  );
  t.equal(result.counterexample, null);
});
