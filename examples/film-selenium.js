// Usage: node examples/film-selenium.js [EXPECTED]
// Films Chromium under Selenium on a screen of its own, and keeps the film only if the check fails. It passes with EXPECTED 1.
// It needs Xvfb, the package selenium-webdriver, and Chromium with its chromedriver on the PATH.
import { openVirtualScreen } from 'krut-tui';
import { By, until } from 'selenium-webdriver';
import chrome from 'selenium-webdriver/chrome.js';

const screen = await openVirtualScreen('800x600');
const service = new chrome.ServiceBuilder('chromedriver').setEnvironment(screen.env).build();
const options = new chrome.Options().addArguments(
  '--window-size=800,600',
  '--window-position=0,0',
  '--disable-gpu',
);
if (process.getuid() === 0) options.addArguments('--no-sandbox');
const driver = chrome.Driver.createSession(options, service);
const recording = await screen.record({ outputDir: 'films' });

try {
  await driver.get('data:text/html,<body bgcolor=teal><button onclick=this.textContent++>0</button>');
  await recording.mark('Count');
  await driver.findElement(By.css('button')).click();
  await driver.wait(until.elementTextIs(driver.findElement(By.css('button')), process.argv[2] ?? '1'), 2000);
  await recording.abort();
} catch (error) {
  const { files } = await recording.stop();
  console.log(`${error.message}\nSee ${files[0].path}`);
  process.exitCode = 1;
} finally {
  await driver.quit();
  await screen.close();
}
