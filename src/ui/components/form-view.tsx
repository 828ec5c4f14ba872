import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { describeDefault, optionName, optionOf, type OptionKey } from '../../config/options.js';
import { formatOption, isOverruled, TUI_DEFAULTS } from '../../config/settings.js';
import { printable } from '../../messages/text.js';
import type { Size } from '../../screen-data/geometry.js';
import { CHANGED_MARK, isChanged } from '../state/form-sections.js';
import type { Form, Menu } from '../state/form.js';
import { ChoiceList } from './choice-list.js';
import { wrap } from './message-area.js';
import { Line, Panel } from './panel.js';
import { useUi } from './ui-context.js';

const VALUE_WIDTH = 20;

function OptionRow({
  option,
  chosen,
  nameWidth,
  withHelp,
}: {
  option: OptionKey;
  chosen: boolean;
  nameWidth: number;
  withHelp: boolean;
}): ReactNode {
  const { settings } = useUi().ui.controls;
  const value = formatOption(option, settings);
  const isDefault = !isChanged(option, settings);
  const text = printable(value ?? (isOverruled(option, settings) ? '-' : describeDefault(option)));
  return (
    <Line>
      <Text color="cyan" bold>
        {chosen ? '▸' : ' '}
      </Text>
      <Text color="green">{isDefault ? ' ' : CHANGED_MARK}</Text>
      <Text color={chosen ? 'cyan' : undefined} bold={chosen}>
        {optionName(option).padEnd(nameWidth)}
      </Text>
      <Text
        inverse={chosen}
        dimColor={value === undefined && !chosen}
        color={isDefault ? undefined : 'green'}
      >{` ${text} `}</Text>
      {withHelp && text.length <= VALUE_WIDTH && (
        <Text dimColor>{' '.repeat(VALUE_WIDTH - text.length) + optionOf(option).help}</Text>
      )}
    </Line>
  );
}

function MenuView({ form, menu, ...size }: Size & { form: Form; menu: Menu }): ReactNode {
  const { key, choices, position } = menu;
  const take = (_: unknown, index: number): void => {
    if (form.menu !== menu) return;
    menu.position = index;
    form.activate();
  };
  const width = Math.max(...choices.map(({ note }) => note.length));
  // A device's description says more than its name, so it comes first.
  return (
    <Panel title={optionName(key)} note={`${position + 1}/${choices.length}`} {...size}>
      <ChoiceList
        items={choices}
        position={position}
        rows={size.height - 2}
        onClick={take}
        onWheel={(step) => form.move(step)}
        draw={({ value, note }, i) => (
          <Line key={value}>
            <Text
              color={i === position ? 'cyan' : undefined}
              bold={i === position}
            >{`${i === position ? '▸' : ' '} ${printable(note ? note.padEnd(width + 2) : value)}`}</Text>
            {note && <Text dimColor>{printable(value)}</Text>}
          </Line>
        )}
      />
    </Panel>
  );
}

export function FormView({ form, ...size }: Size & { form: Form }): ReactNode {
  const { ui } = useUi();
  const { controls } = ui;
  if (form.menu) return <MenuView form={form} menu={form.menu} {...size} />;
  const title = form.query ? `${form.title}: ${printable(form.query)}` : form.title;
  if (form.keys.length === 0)
    return (
      <Panel title={title} {...size}>
        <Line>No setting matches.</Line>
      </Panel>
    );
  const { help, live, transient } = optionOf(form.key);
  const notes = [
    isChanged(form.key, controls.settings) &&
      `Default: ${formatOption(form.key, TUI_DEFAULTS) ?? describeDefault(form.key)}.`,
    controls.isLive && !live && 'From the next recording.',
    transient && 'For this run only.',
  ];
  const about = [`${help[0]!.toUpperCase()}${help.slice(1)}.`, ...notes].filter(Boolean).join(' ');
  const aboutRows = size.height >= 12 ? 3 : size.height >= 6 ? 1 : 0;
  const nameWidth = Math.max(...form.keys.map((key) => optionName(key).length));
  const withHelp = form.keys.every(
    (key) => nameWidth + VALUE_WIDTH + optionOf(key).help.length + 8 <= size.width,
  );
  const rows = form.sections.flatMap(({ heading, keys }) => [...(heading ? [{ heading }] : []), ...keys]);
  const onClick = (row: (typeof rows)[number]): void => {
    if (typeof row !== 'string' || form.menu) return;
    if (row === form.key) ui.entry = form.activate();
    else form.choose(row);
  };
  return (
    <Panel title={title} note={`${form.position + 1}/${form.keys.length}`} {...size}>
      <Box flexDirection="column" flexGrow={1}>
        <ChoiceList
          items={rows}
          position={rows.indexOf(form.key)}
          rows={size.height - 2 - aboutRows}
          onClick={onClick}
          onWheel={(step) => form.move(step)}
          draw={(row) =>
            typeof row === 'string' ? (
              <OptionRow
                key={row}
                option={row}
                chosen={row === form.key}
                nameWidth={nameWidth}
                withHelp={withHelp}
              />
            ) : (
              <Line key={row.heading}>
                <Text bold color="magenta">
                  {row.heading}
                </Text>
              </Line>
            )
          }
        />
      </Box>
      {(aboutRows > 1 ? wrap(about, size.width - 4).slice(0, 2) : [about].slice(0, aboutRows)).map((line) => (
        <Line key={line}>
          <Text dimColor>{line}</Text>
        </Line>
      ))}
    </Panel>
  );
}
