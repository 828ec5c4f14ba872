/** An exact rate: `num` events in `den` seconds. */
export interface Rational {
  num: number;
  den: number;
}

export const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

export function lowestTerms(num: number, den: number): Rational {
  const common = gcd(num, den);
  return { num: num / common, den: den / common };
}

/** The fraction meant by a decimal rate. 29.97 and the like are the NTSC rates, such as 30000/1001. */
export function toRational(rate: number): Rational {
  const ntsc = Math.round(rate * 1.001);
  if (ntsc % 6 === 0 && ntsc >= 24 && Math.abs(rate - ntsc / 1.001) < 0.005)
    return { num: ntsc * 1000, den: 1001 };
  // A rate like 1/60 is exact as the time between pictures.
  if (rate < 1 && !Number.isInteger(Number((rate * 1000).toFixed(6))))
    return lowestTerms(1000, Math.round(1000 / rate));
  return lowestTerms(Math.round(rate * 1000), 1000);
}

export const toNumber = ({ num, den }: Rational): number => num / den;
