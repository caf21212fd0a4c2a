"""Why a week has no schedule."""
