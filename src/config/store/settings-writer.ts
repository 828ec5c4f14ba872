import { accessSync, constants, existsSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';

/** The file that `path` leads to. conf follows links itself, but replaces one whose target is not there yet. */
function linkTarget(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  // A relative link starts from the real folder, which may itself be behind a link.
  return linkTarget(resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
}

/**
 * Returns a function that replaces a file's text in one step, through any link, and keeps its mode. It is loaded on
 * use, since conf takes longer to load than a recording takes to start.
 */
export async function loadSettingsWriter(): Promise<(path: string, text: string) => void> {
  const { default: Conf } = await import('conf');
  return (path, text) => {
    const target = linkTarget(path);
    const exists = existsSync(target);
    // A rename would replace a read-only file too.
    if (exists) accessSync(target, constants.W_OK);
    const conf = new Conf({
      cwd: dirname(target),
      configName: basename(target),
      fileExtension: '',
      ...(exists && { configFileMode: statSync(target).mode & 0o777 }),
      deserialize: () => ({}),
      serialize: () => text,
    });
    // With SNAP set, as in the terminal of an editor that is a snap, conf would overwrite the file in place.
    const { SNAP } = process.env;
    delete process.env.SNAP;
    try {
      conf.store = {};
    } finally {
      if (SNAP !== undefined) process.env.SNAP = SNAP;
    }
  };
}
