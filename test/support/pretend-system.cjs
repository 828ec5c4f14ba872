// Preloaded, it makes krut-tui and the libraries that choose by system take this one for PRETEND_SYSTEM.
// Node.js and the native modules still see the real one.
const real = process.platform;
const deceived = /\/dist\/(cli|config|devices|pipeline|threads|ui)\/|screenshot-desktop|env-paths/;

// CORE_GRAPHICS names a library that stands in for that framework.
if (process.env.CORE_GRAPHICS) {
  const koffi = require('koffi');
  const { load } = koffi;
  koffi.load = (file) => load(file?.endsWith('/CoreGraphics') ? process.env.CORE_GRAPHICS : file);
}

Object.defineProperty(process, 'platform', {
  get: () => (deceived.test(new Error().stack.split('\n')[2]) ? process.env.PRETEND_SYSTEM : real),
});
