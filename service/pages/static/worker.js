// Opens the crew's forms when there is no signal, from the blank copies that outbox.js keeps. It sends nothing itself.
"use strict";
const PATIENCE_MS = 6000;
const ROOT = new URL(registration.scope).pathname;
const CREW_PAGE = /^(today|stocks\/[^/]+\/(today|removals))$/;
const FILE = /^(static\/|today\/outbox\.js)/;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const request = event.request, url = new URL(request.url), path = url.pathname.slice(ROOT.length);
  if (request.mode === "navigate" && (CREW_PAGE.test(path) || !path)) {
    event.respondWith(pageOrKeptCopy(request, url, request.method === "GET" && path));
  } else if (request.destination && request.method === "GET" && FILE.test(path)) {
    event.respondWith(caches.match(request, { ignoreVary: true }).then((file) => file ?? fetch(request)));
  }
});

// The address under which a form's copy is kept, whatever its day. outbox.js writes it in the same way.
function placeOf(url) {
  const place = new URL(url.pathname, url);
  place.search = new URLSearchParams([...url.searchParams].filter(([name]) => ["site", "fishery"].includes(name)));
  return place;
}

// A weak signal may never fail outright, so the kept copy is shown if opening a form takes too long.
async function pageOrKeptCopy(request, url, isImpatient) {
  const copy = await caches.match(placeOf(url), { ignoreVary: true });
  const live = fetch(request);
  if (!copy) return live;
  const fallback = request.method === "GET" ? copy : Response.redirect(url, 303);
  const answered = live.then((page) => (page.status > 501 ? fallback : page), () => fallback);
  return isImpatient ? Promise.race([answered, new Promise((done) => setTimeout(done, PATIENCE_MS, copy))]) : answered;
}
