"""Entry points: a Study in, a result out."""
