"""Rivers that raise questions. Their counts are simulated."""

from jobs.stocks.answering import answer_questions, find_questions
from jobs.stocks.document import forecast_document
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from tests.projects import send, simulated_counts

SLIP = "2024-07-16,4000"
ONLY_FISH = "".join(line for line in simulated_counts(sizes={"all": 80}).splitlines(True) if not line.endswith(",0\n"))


def state(project):
    return StockState.load(project, project.settings.stock("river"))


def rows(project, *lines, **options):
    return send(project, "date,count\n" + "\n".join(lines) + "\n", **options)


def asked(project):
    return {question.id: question.kind for question in state(project).open_questions()}


def answer(project, number, choice, actor="Manager"):
    stock = project.settings.stock("river")
    return answer_questions(project, stock, find_questions(project, stock, [number]), choice, actor=actor)[0]


def served(project, as_of=None):
    return forecast_document(make_report(state(project), as_of=as_of))


def numbers(project):
    return {key: served(project)[key] for key in ("as_of", "count_to_date", "estimated_to_date", "quantiles")}
