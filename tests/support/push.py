"""A browser's half of web push encryption."""

import json
import os

import http_ece
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.utils.http import urlsafe_base64_encode


def browser_keys():
    """A subscription's keys, and the function that reads what was sent to them."""
    key, secret = ec.generate_private_key(ec.SECP256R1()), os.urandom(16)
    public = key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    keys = {"p256dh": urlsafe_base64_encode(public), "auth": urlsafe_base64_encode(secret)}
    return keys, lambda body: json.loads(http_ece.decrypt(body, private_key=key, auth_secret=secret))
