// The gallery's cards: a picture opens its figure, and the way back leads to that card.
const CARD = '[class*="st-key-card_"]';

/** @type {string | undefined} the class that names the card which was last opened */
let openedCard;

export class Gallery {
  listening = new AbortController();

  // It is mounted after the last card.
  constructor() {
    if (openedCard) document.querySelector(`.${openedCard}`)?.scrollIntoView({ block: "center" });
    openedCard = undefined;
    addEventListener("click", ({ target }) => this.clicked(target), { capture: true, signal: this.listening.signal });
  }

  /** @param {EventTarget | null} target */
  clicked(target) {
    const card = target instanceof Element && target.closest(CARD);
    if (!card || !target.closest("a, button, img")) return;
    openedCard = [...card.classList].find((name) => name.startsWith("st-key-card_"));
    /** @type {HTMLElement | null} */
    const firstWayIn = card.querySelector("a, [data-testid=stButton] button");
    if (target instanceof HTMLImageElement) firstWayIn?.click();
  }

  update() {}

  remove() {
    this.listening.abort();
  }
}
