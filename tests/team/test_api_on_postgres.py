"""The API tests once more, on PostgreSQL, through Celery, and with an analyst's token."""

from tests.api.test_data_call import *  # noqa: F403
from tests.api.test_datasets import *  # noqa: F403
from tests.api.test_runs import *  # noqa: F403
