import assert from "node:assert/strict";
import { after, test } from "node:test";
import wordPhrase, { shownWords } from "./schemes/word-phrase.js";
import { audit } from "./support/audit.js";
import { visit } from "./support/browser.js";
import { startDemo } from "./support/servers.js";

const demo = await startDemo({ after });

const ONLINE = { name: "online", lang: "en-US", localService: false, default: true };
const FRENCH = { name: "French", lang: "fr-FR", localService: true };
const ENGLISH = { name: "English", lang: "en_GB", localService: true };

/** A test machine's voices cannot be chosen or heard, so these stand in for them and note what they are told. */
async function readAloudWith(t, voices) {
  const visitor = await visit(t, demo);
  await visitor.page.addInitScript((voices) => {
    window.spoken = [];
    window.SpeechSynthesisUtterance = function (text) {
      this.text = text;
    };
    speechSynthesis.getVoices = () => voices;
    speechSynthesis.speak = ({ text, voice }) => window.spoken.push([text, voice.name]);
  }, voices);
  await visitor.startRegistering();
  await visitor.choose(wordPhrase);
  await visitor.submit(visitor.frameButton("Shuffle"));
  await visitor.input.press(visitor.frameButton("Read aloud"));
  return { visitor, spoken: await visitor.page.frames()[1].evaluate(() => window.spoken) };
}

test("the words on show are read aloud in an English voice of the device's own", async (t) => {
  const { visitor, spoken } = await readAloudWith(t, [ONLINE, FRENCH, ENGLISH]);
  assert.equal(spoken.length, 5);
  assert.deepEqual(spoken, (await shownWords(visitor)).map((word) => [word, "English"]));
});

test("an online voice never gets the words, and the page says why", async (t) => {
  const { visitor, spoken } = await readAloudWith(t, [ONLINE, FRENCH]);
  assert.deepEqual(spoken, []);
  assert.match(await visitor.frame.getByRole("status").innerText(), /no English voice of its own/);
  await audit(visitor, "word-phrase-no-voice");
});

test("an unknown word is refused alike whether the others are right or wrong, and slips sign in", async (t) => {
  const visitor = await visit(t, demo);
  const { name, secret } = await visitor.register(wordPhrase);
  await visitor.signOut();
  await visitor.startSigningIn(name);
  for (const words of [secret, wordPhrase.wrong(secret)]) {
    await wordPhrase.enter(visitor, words.with(2, "wardrobe"));
    await visitor.seesNotice(/^We do not know word 3\. Check its spelling, or say it again slowly\.$/);
  }
  await wordPhrase.enter(visitor, secret.map((word) => `${word.slice(1).toUpperCase()}, `));
  await visitor.seesSignedInAs(name);
});
