/** Bytes that break their format, or data that a format cannot hold. The message is fit to show. */
export class FormatError extends Error {
  override name = 'FormatError';
}
