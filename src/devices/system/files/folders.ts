import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

/** The folder named in the desktop's user-dirs.dirs, which follows the user's language. */
function desktopVideosFolder(): string | undefined {
  try {
    const file = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'user-dirs.dirs');
    const value = /^\s*XDG_VIDEOS_DIR="(.*)"/m.exec(readFileSync(file, 'utf8'))?.[1];
    // The home folder itself there means "there is none".
    if (!value || /^\$HOME\/?$/.test(value)) return undefined;
    const folder = value.replace(/\\(.)/g, '$1').replace(/^\$HOME(?=\/)/, () => homedir());
    return isAbsolute(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

export function videosFolder(): string {
  return desktopVideosFolder() ?? join(homedir(), process.platform === 'darwin' ? 'Movies' : 'Videos');
}

/** Expands a leading `~`, which no shell has seen in a stored setting or after `--flag=`. */
export const expandHome = (path: string): string => path.replace(/^~(?=$|[/\\])/, () => homedir());
