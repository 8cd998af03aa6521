const { element } = cyoa;
const NO_VOICE = "This device has no English voice of its own. We do not use online voices, so that your words stay secret.";
const SPEAKING_RATE = 0.8;

/** @type {SpeechSynthesis | undefined} */
const speech = globalThis.speechSynthesis;

/** Any voice but a local one would send the words to its maker. */
function localVoice() {
  const voices = speech?.getVoices().filter((voice) => voice.localService && /^en\b/.test(voice.lang.replace("_", "-")));
  return voices?.find((voice) => voice.default) ?? voices?.[0];
}

// Browsers start to load their voices when first asked for them.
localVoice();
addEventListener("pagehide", () => speech?.cancel());

cyoa.onView((/** @type {{cards: {word: string, picture: string}[]}} */ { cards }) => {
  const status = element("p", { class: "remark", role: "status" });
  const items = cards.map(({ word, picture }) => element("li", {}, element("img", { src: cyoa.asset(picture), alt: "" }), word));
  // Without its markers, a list is no list to Safari's screen reader unless it says so.
  const list = element("ol", { role: "list", "aria-label": "Your words" }, ...items);

  function readAloud() {
    const voice = localVoice();
    status.textContent = voice ? "" : NO_VOICE;
    if (!voice) return;
    speech?.cancel();
    cards.forEach(({ word }, index) => {
      const utterance = Object.assign(new SpeechSynthesisUtterance(word), { voice, lang: voice.lang, rate: SPEAKING_RATE });
      utterance.onstart = () => items[index].classList.add("spoken");
      utterance.onend = () => items[index].classList.remove("spoken");
      utterance.onerror = ({ error }) => {
        items[index].classList.remove("spoken");
        if (error !== "canceled" && error !== "interrupted") status.textContent = "The voice did not work. Please try again.";
      };
      speech?.speak(utterance);
    });
  }

  /** @param {string} action */
  function send(action) {
    speech?.cancel();
    cyoa.send({ action });
  }

  const read = element("button", {}, "Read aloud");
  const shuffle = element("button", { id: "shuffle" }, "Shuffle");
  const keep = element("button", { class: "primary" }, "Continue");
  read.addEventListener("click", readAloud);
  shuffle.addEventListener("click", () => send("shuffle"));
  keep.addEventListener("click", () => send("keep"));
  const wasShuffled = document.activeElement?.id === "shuffle" && document.hasFocus();
  document.body.replaceChildren(list, status, element("div", { class: "actions" }, read, shuffle, keep));
  // Focus comes back to Shuffle, and a screen reader then says the new words as its description.
  if (wasShuffled) shuffle.setAttribute("aria-description", cards.map(({ word }) => word).join(", "));
});
