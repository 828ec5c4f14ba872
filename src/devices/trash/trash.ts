/** A system's trash. The paths are absolute. */
export interface Trash {
  /** Whether there is a trash for this file. It changes nothing. */
  accepts(path: string): Promise<boolean>;
  /** Resolves with whether the file went. One that did not is left as it was. */
  take(path: string): Promise<boolean>;
}
