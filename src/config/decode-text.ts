// The build bundles this file, so that the package, which asks for a newer Node.js than it needs, is not installed.
export { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
