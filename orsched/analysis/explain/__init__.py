"""Why a patient waits, and what holds a week back."""
