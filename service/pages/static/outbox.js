// The crew's outbox. Each saved entry is kept on the phone until the service says that it has stored it.
// With a signal, a form is sent in the ordinary way. Without one, its entry waits, and is sent with step=later.
// The service stores an entry only once, however often it is sent: see service/pages/entry/typed/saving.py.
(() => {
  "use strict";
  const PATIENCE_MS = 5000, SENDING_MS = 60000, RETRY_MS = 15000, DAY_MS = 86400000;
  const STEP_FIELDS = ["csrf_token", "form_key", "seen", "step"];

  const panel = document.getElementById("outbox"), page = panel.dataset;
  const form = document.querySelector("form[data-entry]");
  const isKeptCopy = "keptCopy" in page, isReply = "reply" in page;
  const sent = [];
  let trouble = isKeptCopy ? "no-signal" : null, isSaving = false, isSending = false;

  // A section of localStorage, with one item for each form and day. It has a prefix, as two services may share a host.
  function shelf(name) {
    const prefix = `runcast ${page.root} ${name} `;
    const get = (address) => JSON.parse(localStorage.getItem(prefix + address));
    return {
      get,
      set: (address, value) => localStorage.setItem(prefix + address, JSON.stringify(value)),
      remove: (address) => localStorage.removeItem(prefix + address),
      all: () => Object.keys(localStorage).filter((key) => key.startsWith(prefix)).sort()
        .map((key) => get(key.slice(prefix.length))),
    };
  }
  // `lastSeen` is what the service held for a day when this phone last looked, as a checksum.
  const entries = shelf("entry"), drafts = shelf("draft"), lastSeen = shelf("seen");

  // One spelling for each address, as the browser and the service escape different characters.
  const local = (url) => url.pathname + (url.search && `?${url.searchParams}`);
  const address = () => local(new URL(form.action));
  // A kept copy cannot show the day's stored note, so its empty box must not erase one.
  const typed = () => [...new FormData(form)].filter(
    ([name, value]) => !STEP_FIELDS.includes(name) && !(isKeptCopy && name === "note" && !value));
  const figures = (fields) => JSON.stringify(fields.filter(([name]) => !name.startsWith("answer ")).sort());

  function fill(fields) {
    for (const [name, value] of fields) {
      const field = form.elements.namedItem(name);
      if (field) field.value = value;
      if (value) field?.closest?.("details")?.setAttribute("open", "");
    }
  }

  // The day

  function riverToday() {
    if (page.simulatedToday) return page.simulatedToday;
    const format = new Intl.DateTimeFormat("en", { timeZone: page.zone || undefined, year: "numeric", month: "2-digit", day: "2-digit" });
    const parts = Object.fromEntries(format.formatToParts().map((part) => [part.type, part.value]));
    return `${parts.year}-${parts.month}-${parts.day}`;
  }

  const shifted = (day, days) => new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
  const inWords = (day) => new Date(day).toLocaleDateString(
    document.documentElement.lang, { timeZone: "UTC", weekday: "short", month: "long", day: "numeric" });

  function onDay(link, day) {
    const url = new URL(link, location);
    url.searchParams.set("day", day);
    return local(url);
  }

  // The copy of a form that the phone keeps is blank, and has no day until it is opened.
  function giveKeptCopyItsDay() {
    const today = riverToday(), asked = new URLSearchParams(location.search).get("day");
    const day = Date.parse(asked) <= Date.parse(today) ? shifted(asked, 0) : today;
    for (const link of document.querySelectorAll("main a[href*='day=']")) {
      link.href = onDay(link.href, shifted(day, { prev: -1, next: 1 }[link.rel] ?? 0));
    }
    if (!form) return;
    form.action = onDay(form.action, day);
    form.elements.seen.value = lastSeen.get(address()) ?? "";
    const heading = document.querySelector(".days h2");
    heading.firstChild.textContent = inWords(day);
    heading.querySelector("small").textContent = day === today ? page.today : "";
    heading.classList.toggle("earlier", day !== today);
    document.querySelector(".days [rel=next]").hidden = day === today;
  }

  // Today's form, left open overnight, must not take the next day's count.
  function followTheDate(openedOn) {
    const heading = document.querySelector(".days h2:not(.earlier)");
    if (!heading || riverToday() === openedOn) return;
    heading.classList.add("earlier");
    heading.querySelector("small").textContent = "";
    if (isReply || drafts.get(address()) || !(navigator.onLine || navigator.serviceWorker?.controller)) return;
    const today = new URL(form.action);
    today.searchParams.delete("day");
    location.replace(today);
  }

  // Sending

  async function ask(url, patience, options = {}) {
    const timer = new AbortController();
    setTimeout(() => timer.abort(), patience);
    const response = await fetch(url, { cache: "no-store", redirect: "manual", signal: timer.signal, ...options });
    const isSignedOut = response.type === "opaqueredirect" || [401, 403].includes(response.status);
    return isSignedOut ? { isSignedOut } : response.json();
  }

  // Fetch the CSRF token that this sign-in needs to send a form. If there is none, `trouble` says why.
  async function freshToken(patience) {
    const reply = await ask(page.signal, patience).catch(() => null);
    trouble = !reply ? "no-signal" : reply.isSignedOut ? "signed-out" : null;
    return reply?.token;
  }

  function change(entry, changes) {
    const current = entries.get(entry.address);
    if (current?.key === entry.key) entries.set(entry.address, { ...current, ...changes });
  }

  async function send(entry, token) {
    const steps = [["csrf_token", token], ["form_key", entry.key], ["seen", entry.seen], ["step", "later"]];
    const body = new URLSearchParams([...entry.fields, ...steps]);
    const reply = await ask(entry.address, SENDING_MS, { method: "POST", body }).catch(() => null);
    if (!reply?.next && !reply?.problem) return change(entry, { hasWaited: true });
    if (reply.problem) return change(entry, { problem: reply.problem });
    if (entries.get(entry.address)?.key === entry.key) entries.remove(entry.address);
    if (!entry.hasWaited && !reply.is_new && !isKeptCopy) return; // the form itself had got through
    sent.push(entry);
    if (form && entry.address === address()) return reply.next;
  }

  async function sendWaiting() {
    const waiting = () => entries.all().filter((entry) => !entry.problem);
    if (isSending || isSaving || document.hidden || !(trouble || waiting().length)) return;
    isSending = true;
    let next;
    try {
      const token = await freshToken(SENDING_MS);
      for (const entry of waiting()) {
        if (!token) change(entry, { hasWaited: true });
        else if (!isSaving) next = (await send(entry, token)) ?? next;
      }
    } finally {
      isSending = false;
    }
    show();
    if (next && !isSaving && !drafts.get(address())) location.replace(next);
  }

  function summary() {
    const chosen = [...form.querySelectorAll("[type=radio]:checked:not([value=complete])")].filter((radio) => radio.offsetParent);
    const boxes = [...form.querySelectorAll("input[inputmode], textarea")].filter((box) => box.value.trim());
    const label = (field) => field.getAttribute("aria-label") ?? field.labels[0].textContent.trim();
    const group = (box) => box.closest("fieldset")?.querySelector("legend").textContent.concat(", ") ?? "";
    const figure = (box) => (box.inputMode ? `${group(box)}${label(box)}: ${box.value}` : box.value);
    return [...chosen.map(label), ...boxes.map(figure)].join(" · ");
  }

  function keepEntry() {
    const earlier = entries.get(address()), fields = typed(), day = new URL(form.action).searchParams.get("day");
    const isSame = earlier && figures(earlier.fields) === figures(fields);
    const entry = {
      address: address(),
      key: isSame ? earlier.key : crypto.getRandomValues(new Uint32Array(4)).join("-"),
      fields,
      seen: form.elements.seen.value,
      title: earlier?.title ?? form.dataset.entry,
      day,
      summary: summary() || (earlier?.summary ?? ""),
    };
    entries.set(entry.address, entry);
    drafts.remove(entry.address);
    return entry;
  }

  async function save(event) {
    const step = event.submitter?.value ?? "check";
    const isBlank = step === "check" && !summary();
    if (step === "change" || (isBlank && !isKeptCopy)) return; // there is nothing to lose
    if (isBlank) form.querySelector("input[inputmode]").focus();
    if (isSaving || isBlank) return event.preventDefault();
    const entry = keepEntry(); // if the phone cannot keep it, this throws, and the form is sent in the ordinary way
    event.preventDefault();
    isSaving = true;
    const token = await freshToken(PATIENCE_MS);
    if (token) {
      form.action = entry.address;
      form.elements.csrf_token.value = token;
      form.elements.form_key.value = entry.key;
      form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "step", value: step }));
      form.submit();
      setTimeout(stopSaving, SENDING_MS);
      return;
    }
    isSaving = false;
    change(entry, { hasWaited: true });
    show();
    panel.scrollIntoView({ block: "nearest" });
  }

  function stopSaving() {
    isSaving = false;
    form?.querySelector("input[name=step]")?.remove();
  }

  // What the crew sees

  function line(entry, state) {
    const item = panel.querySelector("template").content.firstElementChild.cloneNode(true);
    for (const part of item.querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.includes(state);
    item.querySelector(".title").textContent = entry.day ? `${inWords(entry.day)} · ${entry.title}` : entry.title;
    item.querySelector(".summary").textContent = entry.summary;
    item.querySelector(".problem").textContent = entry.problem ?? "";
    item.querySelector("a").href = entry.address;
    item.querySelector("button").onclick = () => {
      if (confirm(page.reallyDelete)) entries.remove(entry.address);
      show();
    };
    return item;
  }

  function show() {
    const isBeingChecked = (entry) => isReply && entry.problem && entry.address === address();
    const unsent = entries.all().filter((entry) => (entry.hasWaited || entry.problem) && !isBeingChecked(entry));
    unsent.sort((first, second) => (second.day ?? "").localeCompare(first.day ?? ""));
    const lines = [...unsent.map((entry) => line(entry, entry.problem ? "check" : "waiting")), ...sent.map((entry) => line(entry, "sent"))];
    panel.querySelector("ul").replaceChildren(...lines);
    for (const part of panel.querySelectorAll("[data-trouble]")) part.hidden = part.dataset.trouble !== trouble;
    if (unsent.some((entry) => form && entry.address === address())) document.querySelector(".saved")?.remove();
    panel.hidden = !trouble && !lines.length;
  }

  // Fill the cache that worker.js answers from. Browsers allow both only over https, or on the same machine.
  async function keepFormsForOffline() {
    const prefix = `runcast ${page.root} `, name = prefix + page.version, cache = await caches.open(name);
    const files = [...document.querySelectorAll("link[href], script[src]")].map((file) => file.href ?? file.src);
    await cache.addAll(files);
    for (const [source, addresses] of Object.entries(JSON.parse(page.keep))) {
      const copy = await fetch(source, { redirect: "error" });
      if (copy.ok) await Promise.all(addresses.map((opened) => cache.put(local(new URL(opened, location)), copy.clone())));
    }
    for (const other of await caches.keys()) if (other.startsWith(prefix) && other !== name) await caches.delete(other);
    await navigator.serviceWorker.register(page.worker, { scope: `${page.root}/` });
  }

  if (isKeptCopy) giveKeptCopyItsDay();
  if (form) {
    const entry = entries.get(address()), openedOn = riverToday();
    if (page.reply === "nothing-new") entries.remove(address());
    else if (isReply && entry) change(entry, { problem: page.unconfirmed });
    if (!isReply) fill(drafts.get(address()) ?? (isKeptCopy || entry?.hasWaited || entry?.problem ? entry?.fields : null) ?? []);
    form.addEventListener("input", () => form.id === "confirm" || drafts.set(address(), typed()));
    form.addEventListener("submit", save);
    form.addEventListener("change", () => {
      for (const reason of form.querySelectorAll("[type=radio][name=reason]")) reason.required = form.elements.status.value !== "complete";
    });
    document.addEventListener("visibilitychange", () => followTheDate(openedOn));
    setInterval(() => followTheDate(openedOn), RETRY_MS);
    if (!isKeptCopy && (form.elements.seen.value || lastSeen.get(address()))) lastSeen.set(address(), form.elements.seen.value);
  }
  if (page.keep && navigator.serviceWorker) keepFormsForOffline().catch(() => {}); // the next visit tries again
  show();
  addEventListener("pageshow", () => (stopSaving(), sendWaiting()));
  addEventListener("online", sendWaiting);
  document.addEventListener("visibilitychange", sendWaiting);
  setInterval(sendWaiting, RETRY_MS);
})();
