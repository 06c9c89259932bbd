"""The optional pretrained encoder. Only these modules import torch, and only when a model has an encoder."""
