import type { Settings } from '../../config/settings.js';
import { listCameras, listMonitors, listSoundSources } from '../../pipeline/tools/device-list.js';
import { formatRect } from '../../screen-data/geometry.js';
import { printJson, printLine, printTable } from '../terminal.js';

function printSection(title: string, rows: string[][], fault: string | undefined): void {
  printLine(title);
  printTable(rows, '  ');
  if (rows.length === 0) printLine(`  None. ${fault ?? ''}`.trimEnd());
}

export async function devices(
  { source = 'auto', audioBackend = 'auto' }: Partial<Settings>,
  json: boolean,
): Promise<void> {
  const screens = await listMonitors(source);
  const sound = listSoundSources(audioBackend);
  const cameras = await listCameras();
  const monitors = screens.found.map((monitor, i) => ({ number: i + 1, ...monitor }));
  if (json) {
    return printJson({
      monitors,
      audioSources: sound.found,
      cameras: cameras.found,
      warnings: [screens.fault, sound.fault, cameras.fault].filter(Boolean),
    });
  }
  const monitorRows = monitors.map((each) => [
    String(each.number),
    each.name,
    formatRect(each),
    each.primary ? 'primary' : '',
  ]);
  printSection('Monitors (--monitor NAME or NUMBER)', monitorRows, screens.fault);
  printLine('');
  const soundRows = sound.found.map((each) => [
    each.name,
    each.description,
    each.default ? `--audio ${each.kind}` : '',
  ]);
  printSection('Sound sources (--audio NAME)', soundRows, sound.fault);
  printLine('');
  const cameraRows = cameras.found.map((each) => [each.name, each.description]);
  printSection('Cameras (--camera NAME)', cameraRows, cameras.fault);
}
