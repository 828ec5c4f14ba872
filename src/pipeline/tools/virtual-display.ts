/* The library reaches devices only through the pipeline. */
export { startVirtualDisplay } from '../../devices/screen/x11/virtual-display.js';
