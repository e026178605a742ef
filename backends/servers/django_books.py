"""Django REST framework, with one view for each of its pagination classes."""
import os
import sys
from wsgiref.simple_server import WSGIRequestHandler, make_server

import django
from django.conf import settings

settings.configure(
    SECRET_KEY="test",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    MIDDLEWARE=["django.middleware.common.CommonMiddleware"],
    INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "rest_framework", "django_filters"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": os.path.join(sys.argv[1], "db")}},
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    MEDIA_ROOT=sys.argv[1],
    REST_FRAMEWORK={"PAGE_SIZE": 10},
)
django.setup()

from django.core.wsgi import get_wsgi_application
from django.db import connection, models
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import filters, pagination, routers, serializers, viewsets


class Book(models.Model):
    title = models.CharField(max_length=100)
    genre = models.CharField(max_length=20)
    price = models.IntegerField()
    cover = models.FileField(null=True)

    class Meta:
        app_label = "shop"


class BookSerializer(serializers.ModelSerializer):
    class Meta:
        model = Book
        fields = ["id", "title", "genre", "price"]


class CoverSerializer(serializers.ModelSerializer):
    class Meta:
        model = Book
        fields = "__all__"


def books_view(paging, serializer=BookSerializer):
    class Books(viewsets.ModelViewSet):
        queryset = Book.objects.all()
        serializer_class = serializer
        pagination_class = paging
        filter_backends = [DjangoFilterBackend, filters.OrderingFilter]
        filterset_fields = ["title", "genre"]
        ordering = ["id"]

    return Books


router = routers.DefaultRouter()
router.register("page/books", books_view(pagination.PageNumberPagination), "page")
router.register("offset/books", books_view(pagination.LimitOffsetPagination), "offset")
router.register("cursor/books", books_view(pagination.CursorPagination), "cursor")
router.register("covers", books_view(None, CoverSerializer), "covers")
urlpatterns = router.urls

with connection.schema_editor() as editor:
    editor.create_model(Book)
Book.objects.bulk_create(Book(title=f"Book {n}", genre="sf" if n % 2 else "crime", price=n * 10) for n in range(1, 26))


class QuietHandler(WSGIRequestHandler):
    def log_message(self, *_):
        pass


server = make_server("127.0.0.1", 0, get_wsgi_application(), handler_class=QuietHandler)
print(f"http://127.0.0.1:{server.server_port}", flush=True)
server.serve_forever()
