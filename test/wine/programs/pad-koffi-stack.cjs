// Wine 10's system calls read two arguments more than a function has, which lie beyond the top of koffi's own stack.
// So every function is given room for them. Windows ignores further arguments.
// koffi's CommonJS entry is a copy. This is the object that both entries export from.
const koffi = require('@koromix/koffi-win32-x64');

const { load } = koffi;
const PADDED_ARGUMENTS = 6;

koffi.load = (file) => {
  const library = load(file);
  const func = (...description) => {
    const plain = library.func(...description);
    const extra = Array(Math.max(0, PADDED_ARGUMENTS - plain.info.arguments.length)).fill(0);
    if (extra.length === 0 || !/^(user|gdi)32/.test(file)) return plain;
    const { name, result, arguments: given } = plain.info;
    const padded = library.func(name, result, [...given.map(({ type }) => type), ...extra.map(() => 'int')]);
    return (...args) => padded(...args, ...extra);
  };
  return { func };
};
