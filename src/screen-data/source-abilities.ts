/** Which pointer and keyboard data an open screen source provides. */
export interface SourceAbilities {
  name: string;
  hasPointer: boolean;
  hasClicks: boolean;
  hasKeys: boolean;
}

export const noPointer = (source: string): string =>
  `The ${source} source does not tell where the pointer is`;
