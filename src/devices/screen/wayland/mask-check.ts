import { rectangle, type GivenRect } from '../../../config/values.js';
import { usageError } from '../../../messages/errors.js';
import { formatRect, formatSize, intersect, sameRect, type Rect } from '../../../screen-data/geometry.js';
import { isTransform } from '../transform.js';
import { uprightBounds } from './picture-reader.js';
import type { Layout } from './shared-picture.js';

/** What is known of a share apart from its stream. */
export interface ShareFacts {
  /** Its pictures are upright if they come with no transform. */
  isUpright: boolean;
  /** Its place among the monitors, in the compositor's logical pixels. */
  logicalRect?: Rect;
}

/** Throws unless the masks will cover what the user sees there. */
export function checkMasks(
  masks: readonly GivenRect[],
  layout: Layout,
  { isUpright, logicalRect }: ShareFacts,
): void {
  if (masks.length === 0) return;
  if (layout.transform === undefined ? !isUpright : !isTransform(layout.transform))
    throw usageError(
      'The desktop does not say which way up its picture is, so a mask might cover the wrong place. ' +
        "Update the desktop's portal, or leave out --mask and choose an --area without what is private.",
    );
  const bounds = uprightBounds(layout);
  const logical = masks.find(({ isLogical }) => isLogical);
  if (logical && !(logicalRect && sameRect(logicalRect, bounds)))
    throw usageError(
      `The mask "${rectangle.format(logical)}" is in slurp's logical pixels, which may not be those of what is shared. ` +
        'Give it as WIDTHxHEIGHT+X+Y, measured on a snapshot.',
    );
  const outside = masks.find((mask) => !intersect(mask, bounds));
  if (outside)
    throw usageError(
      `The mask ${formatRect(outside)} lies outside what is shared, which is ${formatSize(bounds)}. ` +
        'Measure it in real pixels from the top left of what is shared.',
    );
}
