from app.embedded.servers import running_servers
from app.settings import Settings
from workers import repeats
from workers.broker import CeleryQueue, create_celery


def test_losing_the_broker_stops_neither_a_sender_nor_a_worker(tmp_path):
    only_valkey = Settings(database_url="not needed", redis_url=None)
    with running_servers(tmp_path, only_valkey) as (supervisor, settings):
        celery = create_celery(settings)
        queue, channel = CeleryQueue(celery), celery.connection_for_read().channel()
        queue.send("sweep")
        channel.basic_qos(prefetch_count=1)
        message = channel.basic_get("decide")
        assert not channel.qos.can_consume()
        supervisor.stop()
        message.ack()
        assert channel.qos.can_consume()
        queue.send("sweep")
        assert not queue.is_reachable()


def test_a_day_has_one_message_waiting_however_many_book(tmp_path, monkeypatch):
    monkeypatch.setattr(repeats, "MARK_SECONDS", 600)
    only_valkey = Settings(database_url="not needed", redis_url=None)
    with running_servers(tmp_path, only_valkey) as (_, settings):
        celery = create_celery(settings)
        queue, channel = CeleryQueue(celery), celery.connection_for_read().channel()
        for network in ("busy", "busy", "quiet", "busy"):
            queue.send("decide", network, "2030-05-06")
        assert channel.queue_declare("decide", passive=True).message_count == 2
        repeats.Repeats(celery).taken("decide", "busy", "2030-05-06")
        queue.send("decide", "busy", "2030-05-06")
        assert channel.queue_declare("decide", passive=True).message_count == 3
