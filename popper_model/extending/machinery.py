"""All that `model.py` and `agents.py` take from this folder. Each import leads to its file."""

from ..rules.parameters import lists_parameters
from .base_model import BaseModel, record_founders
from .base_person import BasePerson, explanation, ids_for_tie, leave_lists
from .friendships import Friendships
from .groups import Group, is_present
from .recording import Collector
from .run_checks import check_fitness, check_someone_is_left, prepare_row
from .turnover import chosen_by_peers, draw_tolerance, make_people, make_turnover, turn_insider
from .user_calls import hooked_payoffs
