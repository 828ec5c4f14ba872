// Plays a file in headless Chromium.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { chromium } from 'playwright-core';
import { later, run } from './processes.js';

/** Runs in the page. It plays to the end, and notes for each frame its time and the colours at the points. */
async function watch(points) {
  const { document, OfflineAudioContext } = globalThis;
  const file = await (await fetch('/file')).blob();
  const video = Object.assign(document.createElement('video'), {
    muted: true,
    src: URL.createObjectURL(file),
  });
  document.body.append(video);
  const canvas = document.createElement('canvas').getContext('2d', { willReadFrequently: true });
  const frames = [];
  const onFrame = (_, { mediaTime }) => {
    Object.assign(canvas.canvas, { width: video.videoWidth, height: video.videoHeight });
    canvas.drawImage(video, 0, 0);
    frames.push({
      ms: 1000 * mediaTime,
      colours: points.map(([x, y]) => [...canvas.getImageData(x, y, 1, 1).data.subarray(0, 3)]),
    });
    video.requestVideoFrameCallback(onFrame);
  };
  video.requestVideoFrameCallback(onFrame);
  await new Promise((resolve, reject) => {
    Object.assign(video, { onended: resolve, onerror: () => reject(new Error(video.error.message)) });
    video.play().catch(reject);
  });
  const sound = await new OfflineAudioContext(1, 1, 8000).decodeAudioData(await file.arrayBuffer());
  return { seconds: video.duration, width: video.videoWidth, frames, sound: [...sound.getChannelData(0)] };
}

/** The sound comes back at 8 kHz. */
export async function playInChromium(path, points) {
  const server = createServer((request, response) =>
    response.end(request.url === '/file' ? readFileSync(path) : '<!doctype html><body>'),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  later(() => void server.close());
  const browser = await chromium.launch({
    executablePath: run('which', ['chromium']).toString().trim(),
    args: ['--disable-gpu', '--disable-quic'],
  });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    return await page.evaluate(watch, points);
  } finally {
    await browser.close();
  }
}
