"""dbt runs Python models in threads, and two that first import scikit-learn at once can deadlock."""

from threading import Lock

# The models import their statistics under this lock, and only when there is work, since that takes seconds.
IMPORT_LOCK = Lock()
