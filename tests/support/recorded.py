"""Compares today's answers with those that an earlier release gave."""


def cut_to(new, old):
    """`new` without the fields that were added since `old`."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {name: cut_to(value, old[name]) for name, value in new.items() if name in old}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(cut_to, new, old))
    return new


def assert_same_answers(client, answers):
    for old in answers:
        new = client.get(old["path"], headers={"Authorization": f"Bearer {old['token']}"})
        assert cut_to(new.json(), old["body"]) == old["body"], old["path"]
