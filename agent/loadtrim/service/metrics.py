"""The agent's figures, for Prometheus to fetch."""

from collections import Counter
from collections.abc import Iterator
from typing import get_args

from prometheus_client import REGISTRY, Metric, start_http_server
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from loadtrim_protocol.outputs import Reason

from ..reading.settings import SettingsError
from .agent import Agent


class _AgentCollector(Collector):
    def __init__(self, agent: Agent) -> None:
        self._agent = agent

    def collect(self) -> Iterator[Metric]:
        agent = self._agent
        for name, value in agent.counters().items():
            yield CounterMetricFamily(f"loadtrim_{name}", f"The status counter {name}", value)
        checks = CounterMetricFamily("loadtrim_checks", "Weighings judged", labels=["status"])
        for status, count in agent.desk.tally.checks.items():
            checks.add_metric([status], count)
        yield checks
        yield CounterMetricFamily(
            "loadtrim_busy_seconds", "Planning and storing", agent.desk.tally.busy_s
        )
        yield GaugeMetricFamily("loadtrim_online", "1 while subscribed", agent.online)
        yield GaugeMetricFamily("loadtrim_backlog", "Messages waiting", agent.desk.backlog.count)
        held = agent.store.vehicle_count if agent.store else 0
        yield GaugeMetricFamily("loadtrim_vehicles", "Vehicles held", held)
        yield self._summaries()

    def _summaries(self) -> Metric:
        vehicles = self._agent.desk.vehicles
        counts = Counter(vehicles.reasons.copy().values() if vehicles else ())
        gauge = GaugeMetricFamily("loadtrim_summaries", "Vehicles by reason", labels=["reason"])
        for reason in get_args(Reason):
            gauge.add_metric([reason], counts[reason])
        return gauge


def serve_metrics(agent: Agent, host: str, port: int) -> None:
    REGISTRY.register(_AgentCollector(agent))
    try:
        start_http_server(port, host)
    except (OSError, UnicodeError) as error:
        advice = f"cannot serve metrics on {host}:{port} ({error})"
        raise SettingsError(f"LOADTRIM_METRICS_PORT: {advice}") from None
