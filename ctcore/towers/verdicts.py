"""What a user should know about a fitted model."""

from ctcore.results import Finding
from ctcore.towers.model import TowerModel


def judge_model(model: TowerModel) -> list[Finding]:
    return []
