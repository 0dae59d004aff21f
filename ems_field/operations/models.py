from django.db import models
from django.utils import timezone


class Backup(models.Model):
    """One that was written whole. It is kept in the database so that every machine knows of it."""

    made_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Backup of {self.made_at}"
