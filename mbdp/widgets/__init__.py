"""The workbook's live panels. Display one to use it; `refresh` is its plain callback."""

from ._ablation import AblationPanel
from ._inspector import Inspector
from ._tour import FirstWords, Listener

__all__ = ["AblationPanel", "FirstWords", "Inspector", "Listener"]
