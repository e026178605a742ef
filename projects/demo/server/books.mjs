const words = (text) => text.split(' ');

const ADJECTIVES = words(
  'Amber Borrowed Crooked Drowned Eleventh Folded Gentle Hollow Inland Kindled Lopsided Mended Northbound Overgrown Patient Quiet Rusted Sleepless Tidal Unlit',
);
const NOUNS = words(
  'Almanac Barometer Causeway Dovecote Estuary Ferry Greenhouse Harbour Inkwell Junction Kiln Lantern Meridian Orchard Pendulum Quarry Semaphore Telescope',
);
const SEASONS = words('April Autumn Daybreak Dusk Midsummer Noon Winter');
const PATTERNS = [
  (adjective, noun) => `The ${adjective} ${noun}`,
  (adjective, noun, season) =>
    `${adjective} ${noun} at ${season}`.replace(/at (April|Autumn|Winter)/, 'in $1'),
  (adjective, noun) => `Notes from the ${adjective} ${noun}`,
  (adjective, noun) => `Beyond the ${adjective} ${noun}`,
  (adjective, noun) => `One ${adjective} ${noun}`,
];
const BLURBS = {
  Fiction: (thing) => `A town argues for three generations about who owns the ${thing}.`,
  History: (thing) => `Four centuries of trade and weather, told through a single ${thing}.`,
  Mystery: (thing) => `Every clock stopped at ten past four, and the only clue is the ${thing}.`,
  Poetry: (thing) => `Sixty short poems that circle the ${thing} and never quite land.`,
  Science: (thing) => `What the ${thing} can teach about light, time and measurement.`,
  Travel: (thing) => `A slow journey by rail and on foot, in search of the last ${thing}.`,
};
const GENRES = Object.keys(BLURBS);

/**
 * The shop's 360 invented books, the same on each call.
 *
 * @returns {import('../src/app/books/book').Book[]}
 */
export function makeBooks() {
  let seed = 2024;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const pick = (list) => list[below(list.length)];

  const pairs = ADJECTIVES.flatMap((adjective) =>
    NOUNS.map((noun) => ({ adjective, noun, place: below(1e6) })),
  ).sort((a, b) => a.place - b.place);

  return pairs.map(({ adjective, noun }, index) => {
    const genre = pick(GENRES);
    return {
      id: index + 1,
      title: pick(PATTERNS)(adjective, noun, pick(SEASONS)),
      genre,
      year: 1975 + below(50),
      price: 7 + below(28) + pick([0, 0.5]),
      // Codes that start with 2 are for use inside a shop, so none of these is a real book's.
      ean: withCheckDigit(`200${String(below(1e9)).padStart(9, '0')}`),
      blurb: BLURBS[genre](noun.toLowerCase()),
      deletedAt: null,
    };
  });
}

function withCheckDigit(digits) {
  const sum = [...digits].reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 3 : 1), 0);
  return digits + ((10 - (sum % 10)) % 10);
}
