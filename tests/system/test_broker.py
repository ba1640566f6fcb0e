from app.embedded.servers import running_servers
from app.settings import Settings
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
