// Keeps the page of `tune watch` up to date.

const POLL_MILLISECONDS = 1000;

function replaceReport(html) {
  const titleOf = (details) => details.firstChild.textContent.replace(/^[\d,]+ runs?/, "");
  const opened = new Set([...document.querySelectorAll("details[open]")].map(titleOf));
  const position = scrollY;
  part("report").innerHTML = html;
  for (const details of document.querySelectorAll("details")) details.open ||= opened.has(titleOf(details));
  prepare();
  scrollTo(0, position);
}

async function poll() {
  const status = part("status");
  try {
    const news = await (await fetch(`news?version=${status.dataset.version}`)).json();
    status.innerHTML = news.status;
    // A new report would interrupt a reader who is typing a bound, so it waits.
    if (news.body && !document.querySelector("#explorer input:focus")) {
      status.dataset.version = news.version;
      replaceReport(news.body);
    }
  } catch {
    status.replaceChildren(element("p", "The server does not answer. This is the last report that it gave."));
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

poll();
