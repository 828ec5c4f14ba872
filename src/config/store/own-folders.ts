import envPaths from 'env-paths';

/** The platform's folders for our settings and for state that persists between runs. */
export function ownFolders(): { settings: string; state: string } {
  const { config, log } = envPaths('krut-tui', { suffix: '' });
  return { settings: config, state: log };
}
