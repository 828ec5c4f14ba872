import { createContext, useContext } from 'react';
import type { Controller } from '../state/controller.js';
import type { Display } from '../terminal/display.js';

export interface Ui {
  ui: Controller;
  display: Display;
}

export const UiContext = createContext<Ui | undefined>(undefined);

export const useUi = (): Ui => useContext(UiContext)!;
